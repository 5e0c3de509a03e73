"""cis2gtfs departures"""

from pathlib import Path

import click

from cis2gtfs.base.days import day_as_of
from cis2gtfs.cli.options import PATH, as_json
from cis2gtfs.cli.terminal import answer, json_lines, say, warn


@click.command()
@click.argument("feed", type=PATH)
@click.option(
    "--station", metavar="NAME", required=True, help="Its name, a part of that, or its id."
)
@click.option("--date", "day", metavar="DATE", default="today", help="Default: today.")
@as_json
def departures(feed: Path, station: str, day: str, json: bool) -> None:
    """Show a station's departures on one day, from a GTFS feed."""
    from cis2gtfs.compare.departures import board, find_station, lines
    from cis2gtfs.compare.feed import read_feed

    read = read_feed(feed)
    try:
        wanted = day_as_of(day, read.today)
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="'--date'") from None
    found = board(read, find_station(read, station), wanted)
    if (span := read.span) and wanted not in read.stated.cut(span):
        covered = read.stated.cut(span) or span
        say(f"Warning: {feed} covers {covered.first} to {covered.last} only.", "warning", err=True)
    for warning in read.warnings:
        warn(warning)
    answer(json_lines(found) if json else lines(found))
