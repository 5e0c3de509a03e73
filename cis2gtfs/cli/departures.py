"""cis2gtfs departures"""

from pathlib import Path
from typing import Any

import click

from cis2gtfs.base.days import today_in_prague
from cis2gtfs.base.language import Text
from cis2gtfs.cli import options
from cis2gtfs.cli.terminal import answer, answer_in_bytes, json_lines, warn


@click.command()
@click.argument("feed", type=options.PATH)
@click.option(
    "--station", metavar="NAME", help="The station's name, a part of the name, or its id."
)
@click.option("--date", "day", metavar="DATE", default="today", help="Default: today.")
@options.as_json
@click.option(
    "--csv", is_flag=True, help="Answer with a table. Without --station, it has all stations."
)
@options.language
@options.config
def departures(
    feed: Path, station: str | None, day: str, json: bool, csv: bool, **given: Any
) -> None:
    """Show the departures on one day, from a GTFS feed."""
    from cis2gtfs.compare.departures import as_csv, board, departures_on, lines
    from cis2gtfs.compare.reading.coverage import covered_days, was_cut_at
    from cis2gtfs.compare.reading.feed import read_feed
    from cis2gtfs.compare.reading.finding import find_station

    if csv and json:
        raise click.UsageError("--csv and --json are two forms of the answer. Give one of them.")
    if station is None and not csv:
        raise click.UsageError("Missing option '--station'. Only --csv can list all stations.")
    language, read = options.chosen_language(given), read_feed(feed)
    wanted = options.rolling_date(day, today_in_prague())
    station_id = "" if station is None else find_station(read, station)
    covered = (covered_days(read) | read.stated.cut(read.span)) or read.span
    if covered and wanted not in covered:
        warn(
            Text(
                "{feed} covers {first} to {last} only.",
                feed=feed,
                first=covered.first,
                last=covered.last,
            ),
            language,
        )
    if was_cut_at(read, wanted):
        lacking = Text(
            "{feed} starts on {day}, so it lacks the trains that left on the night before. Convert "
            "with an earlier --from to see them.",
            feed=feed,
            day=wanted,
        )
        warn(lacking, language)
    for warning in read.warnings:
        warn(warning, language)
    if csv:
        answer_in_bytes(as_csv(departures_on(read, wanted, station_id), wanted, language))
    else:
        found = board(read, station_id, wanted)
        answer(json_lines(found) if json else lines(found), language)
