"""cis2gtfs explain"""

import sys
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import click

from cis2gtfs.cli.options import as_date, as_json, given_settings, input_options
from cis2gtfs.cli.terminal import answer, json_lines, say, show_progress


@click.command()
@click.option("--train", metavar="TRAIN", required=True, help="Its number, name, trip id or PA.")
@click.option("--date", "day", metavar="DATE", callback=as_date, help="Does it run on this day?")
@as_json
@input_options
def explain(
    inputs: tuple[Path, ...], train: str, day: date | None, json: bool, **options: Any
) -> None:
    """Show a train's paths, and which message decided a day.

    Every date is the day on which the train leaves its first call.
    """
    from cis2gtfs.base.collector import without_collector
    from cis2gtfs.base.workers import Workers
    from cis2gtfs.explain.facts import facts
    from cis2gtfs.explain.selection import related_paths
    from cis2gtfs.explain.stories import tell
    from cis2gtfs.explain.text import lines
    from cis2gtfs.findings import Code
    from cis2gtfs.inputs.cache import message_cache
    from cis2gtfs.inputs.job import resolve
    from cis2gtfs.inputs.load import load, refuse_if_empty
    from cis2gtfs.settings import Settings

    values = given_settings(options)
    values.pop("output", None)
    job = resolve(inputs, Settings(**values), date.today())
    with (
        show_progress(quiet=not sys.stderr.isatty()) as progress,
        without_collector(),
        Workers(job.processes, aside=1) as workers,
        message_cache(job, workers, progress) as cache,
    ):
        intake = load(job, cache, progress, partial(related_paths, train))
        refuse_if_empty(job, intake.receipt)
        told = tell(train, intake, job.settings)
    findings = intake.receipt.findings + told.findings
    for code in Code.MESSAGE_SKIPPED, Code.SECTION_NOT_FOUND:
        if count := findings.count(code):
            first = findings.examples[code.name][0]
            say(f"Warning: {code.slug} ({count:,}): {first.file}: {first.detail}", "warning", True)
    for download in intake.receipt.downloads:
        if not download.complete:
            say(
                f"Warning: download_incomplete: {download.folder}: its download did not finish",
                "warning",
                True,
            )
    answer(json_lines(facts(told, day)) if json else lines(told, day))
