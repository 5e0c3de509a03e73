"""cis2gtfs convert"""

from pathlib import Path
from typing import Any

import click

from cis2gtfs.base.progress import Stages
from cis2gtfs.base.text import counted
from cis2gtfs.cli import options
from cis2gtfs.cli.terminal import say, show_check, show_progress
from cis2gtfs.errors import ConversionError
from cis2gtfs.settings import CONVERT_OPTIONS, Settings


@click.command()
@options.inputs
@options.flags(CONVERT_OPTIONS, Settings)
@options.no_cache
@options.config
@click.option("--timings", is_flag=True, help="Show how long each stage took.")
@options.quiet
def convert(inputs: tuple[Path, ...], timings: bool, quiet: bool, **given: Any) -> None:
    """Convert CZPTT files, archives or folders to GTFS and NeTEx.

    Writes gtfs.zip, netex.zip, report.html and report.json. Earlier feeds are replaced only by
    valid ones. Exit status: 0 published, 1 nothing published, 2 wrong usage.
    """
    from cis2gtfs.pipeline import run

    values = options.given_settings(given, CONVERT_OPTIONS)
    if (output := values.pop("output", None)) is None:
        raise click.UsageError("Missing option '-o' / '--output'.")
    settings, output = Settings(**values), Path(output)
    with show_progress(quiet) as progress:
        report = run(inputs, settings, output, stages := Stages(progress))
    if not quiet and report["paths"]["total"]:
        _show_counts(report)
    _show_findings(report["findings"], quiet)
    if not quiet and report["paths"]["total"]:
        if report["checks"]:
            say("Checks")
        for check in report["checks"]:
            show_check(check, with_notices=False)
        for feed in report["feeds"]:
            say(f"Published {output / feed['file']} ({_size(feed['bytes'])})", "good")
        say(f"Report    {output / 'report.html'}")
    for stage, seconds in stages.seconds.items() if timings else ():
        say(f"{seconds:7.2f} s {stage}", err=True)
    if report["error"]:
        raise ConversionError(report["error"])


def _size(size: int) -> str:
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"


def _show_counts(report: dict[str, Any]) -> None:
    paths = dict(report["paths"])
    total = paths.pop("total")
    outcomes = ", ".join(f"{n:,} {name.replace('_', ' ')}" for name, n in paths.items() if n)
    if report["error"]:
        outcomes = outcomes.replace("published", "fit to publish")
    read = report["messages"]
    kinds = [counted(read[f"{noun}s"], noun) for noun in ("timetable", "cancellation")]
    say(f"Messages  {read['total']:,}: {', '.join(kinds)}, {read['skipped']:,} skipped")
    say(f"Paths     {total:,}: {outcomes}")
    if feed := report["timetable"]:
        sizes = ", ".join(counted(feed[f"{noun}s"], noun) for noun in ("trip", "route", "station"))
        say(f"Feed      {feed['first_day']} to {feed['last_day']}: {sizes}")


def _show_findings(findings: list[dict[str, Any]], quiet: bool) -> None:
    # This note asks for something to be done, so it is shown in full.
    in_full = [f for f in findings if f["code"] == "bundled_tables_old"]
    others = [f for f in findings if f["severity"] == "info" and f not in in_full]
    notes = [f"{f['code']} ({f['count']:,})" for f in others]
    for finding in () if quiet else in_full:
        say(f"Noted     {finding['code']}: {finding['examples'][0]['detail']}")
        say(f"          {finding['remedy']}")
    if notes and not quiet:
        say(f"Noted     {', '.join(notes)}")
    for finding in findings:
        if finding["severity"] == "warning":
            example = finding["examples"][0]
            where = "".join(f"{part}: " for part in (example["file"], example["train"]) if part)
            say(
                f"Warning   {finding['code']} ({finding['count']:,}): {where}{example['detail']}",
                "warning",
                err=True,
            )
            say(f"          {finding['remedy']}", err=True)
