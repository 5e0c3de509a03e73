"""cis2gtfs convert"""

from pathlib import Path
from typing import Any

import click

from cis2gtfs.base.text import counted
from cis2gtfs.cli.options import PATH, given_settings, input_options
from cis2gtfs.cli.terminal import say, show_check, show_progress
from cis2gtfs.errors import ConversionError


@click.command()
@click.option("-o", "--output", metavar="DIR", type=PATH, help="Folder for the feeds and report.")
@click.option("--format", metavar="gtfs|netex|all", help="Which feeds to write. Default: all.")
@input_options
@click.option("--netex-schema", metavar="DIR", help="Folder with the EPIP schema.")
@click.option("--rail-network", metavar="FILE", help="Railway lines in GeoJSON, for the shapes.")
@click.option(
    "--shapes", metavar="auto|straight|none", help="Default: auto, on the track if known."
)
@click.option("--from", "from_date", metavar="DATE", help="First day: 2026-06-01 or today-1.")
@click.option("--to", "to_date", metavar="DATE", help="Last day, such as today+90.")
@click.option(
    "--operator", "operators", metavar="CODE", multiple=True, help="Only this operator. Repeatable."
)
@click.option(
    "--ids", metavar="NAME", multiple=True, help="Only this integrated system, as PID. Repeatable."
)
@click.option("--route-by", metavar="line|train", help="What a route is. Default: line.")
@click.option("--route-types", metavar="basic|extended", help="GTFS route types. Default: basic.")
@click.option("--tracks/--no-tracks", help="Publish internal track numbers as platforms.")
@click.option(
    "--reservations/--no-reservations", help="Show a compulsory reservation as pickup_type 2."
)
@click.option("--strict/--no-strict", help="Refuse to publish on lost data or a doubtful feed.")
@click.option(
    "--allow",
    metavar="CODE[=N]",
    multiple=True,
    help="Let --strict pass a finding, up to N times. Repeatable.",
)
@click.option("--validate/--no-validate", default=True, help="Check the feeds first. Default: yes.")
@click.option("--max-unplaced-percent", metavar="N", help="Calls that may be left out. Default: 2.")
@click.option(
    "--max-trip-drop-percent", metavar="N", help="Drop against the previous feed. Default: 25."
)
@click.option(
    "--min-days-ahead", metavar="N", help="Days that the feed must have left. Default: 7."
)
@click.option("--max-age-days", metavar="N", help="Age of the newest message. Default: 14.")
@click.option("--today", metavar="DATE", help="Take this day for today.")
@click.option("-q", "--quiet", is_flag=True, help="Show warnings and errors only.")
def convert(inputs: tuple[Path, ...], quiet: bool, **options: Any) -> None:
    """Convert CZPTT files, archives or folders to GTFS and NeTEx.

    Writes gtfs.zip, netex.zip, report.html and report.json. Earlier feeds are replaced only by
    valid ones. Exit status: 0 published, 1 nothing published, 2 wrong usage.
    """
    from cis2gtfs.pipeline import run
    from cis2gtfs.settings import Settings

    values = given_settings(options)
    if (output := values.pop("output", None)) is None:
        raise click.UsageError("Missing option '-o' / '--output'.")
    settings = Settings(**values)
    with show_progress(quiet) as progress:
        report = run(inputs, settings, output, progress)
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
    notes = [f"{f['code']} ({f['count']:,})" for f in findings if f["severity"] == "info"]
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
