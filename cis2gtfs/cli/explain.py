"""cis2gtfs explain"""

import sys
from pathlib import Path
from typing import Any

import click

from cis2gtfs.base.days import today_in_prague
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.cli import options
from cis2gtfs.cli.terminal import answer, json_lines, show_progress, warn
from cis2gtfs.settings import CONVERT_OPTIONS, Settings


@click.command()
@click.option(
    "--train",
    metavar="TRAIN",
    required=True,
    help="The train's number, name, trip id or path identifier.",
)
@click.option(
    "--date",
    "written_day",
    metavar="DATE",
    help="Also say whether the train runs on this day, such as 2026-06-01 or today+1.",
)
@options.as_json
@options.inputs
@options.flags(CONVERT_OPTIONS, Settings, "stations", "codelists", "mappings", "jobs", "cache")
@options.no_cache
@options.language
@options.config
def explain(
    inputs: tuple[Path, ...], train: str, written_day: str | None, json: bool, **given: Any
) -> None:
    """Show a train's paths, and which message decided a day.

    Every date is the day on which the train leaves its first call.
    """
    from cis2gtfs.base.collector import without_collector
    from cis2gtfs.explain.facts import facts
    from cis2gtfs.explain.history import tell
    from cis2gtfs.explain.text import lines
    from cis2gtfs.findings import Code
    from cis2gtfs.inputs.job import resolve
    from cis2gtfs.inputs.load import load, refuse_if_empty

    language = options.chosen_language(given)
    values = options.given_settings(given, CONVERT_OPTIONS)
    values.pop("output", None)
    settings = Settings(**values)
    job = resolve(inputs, settings, settings.today or today_in_prague())
    day = None if written_day is None else options.rolling_date(written_day, job.today)
    with show_progress(quiet=not sys.stderr.isatty()) as progress, without_collector():
        loaded = load(job, progress)
        refuse_if_empty(job, loaded.summary)
        told = tell(train, loaded, job.settings)
    findings = loaded.summary.findings + told.findings
    for code in Code.MESSAGE_SKIPPED, Code.SECTION_NOT_FOUND:
        if count := findings.count(code):
            first = findings.examples[code.name][0]
            warn(verbatim(f"{code.slug} ({count:,}): {first.file}:", first.detail), language)
    for download in loaded.summary.downloads:
        if not download.complete:
            unfinished = Text("its download did not finish")
            warn(verbatim(f"download_incomplete: {download.folder}:", unfinished), language)
    answer(json_lines(facts(told, day)) if json else lines(told, day), language)
