"""cis2gtfs diff"""

from datetime import date
from pathlib import Path

import click

from cis2gtfs.cli.options import PATH, as_date, as_json
from cis2gtfs.cli.terminal import answer, json_lines, say
from cis2gtfs.errors import ConversionError, SettingsError


@click.command()
@click.argument("old", type=PATH)
@click.argument("new", type=PATH)
@click.option("--from", "from_date", metavar="DATE", help="First day to list: 2026-06-01 or today.")
@click.option("--to", "to_date", metavar="DATE", help="Last day to list, such as today+6.")
@click.option("--today", metavar="DATE", callback=as_date, help="Take this day for today.")
@as_json
@click.option("--realtime", metavar="FILE", type=PATH, help="Write GTFS Realtime for seven days.")
@click.option("--trip-updates", metavar="FILE", type=PATH, help="The same without the alerts.")
@click.option("--alerts", metavar="FILE", type=PATH, help="The same without the trip updates.")
def diff(
    old: Path,
    new: Path,
    from_date: str | None,
    to_date: str | None,
    today: date | None,
    json: bool,
    **files: Path | None,
) -> None:
    """Show what changes for passengers from one GTFS feed to another.

    OLD is the feed that a planner has loaded. Exit status: 0 compared, whether or not they differ,
    1 not compared, 2 wrong usage.
    """
    from cis2gtfs.base.collector import without_collector
    from cis2gtfs.base.day_words import as_ranges
    from cis2gtfs.compare import realtime, summary
    from cis2gtfs.compare.coverage import common_days
    from cis2gtfs.compare.diff import Comparison
    from cis2gtfs.compare.feed import read_feed
    from cis2gtfs.settings import Settings, window_of

    settings = Settings(from_date=from_date, to_date=to_date)
    wanted = {content: file for content, file in files.items() if file}
    with without_collector():
        feeds = read_feed(old), read_feed(new)
        for file in wanted.values():
            if file.exists() and any(file.samefile(feed.path) for feed in feeds):
                raise SettingsError(f"{file}: it is one of the feeds. Name another file to write.")
        today = today or feeds[0].today
        common, comparison = common_days(*feeds), Comparison(*feeds)
        if not (days := window_of(settings, today).cut(common)):
            raise ConversionError(
                f"{old} and {new} have no day in common within --from and --to. "
                f"Choose days from {common.first} to {common.last}."
            )
        if wanted:
            if uncovered := realtime.week(today) - common:
                detail = f"the feeds do not both cover {as_ranges(uncovered)}"
                say(f"Warning: {detail}, so those days get no update.", "warning", err=True)
            messages = realtime.realtime(comparison, common, today)
            for content, file in wanted.items():
                realtime.write_at_a_stroke(messages[content], file)
        told = summary.summary(comparison, days, today)
        answer(json_lines(told) if json else summary.lines(told))
