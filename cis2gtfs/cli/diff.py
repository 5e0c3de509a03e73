"""cis2gtfs diff"""

import math
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import click

from cis2gtfs.base.days import today_in_prague
from cis2gtfs.base.language import Text, translate
from cis2gtfs.cli import options
from cis2gtfs.cli.options import PATH, as_date, as_json
from cis2gtfs.cli.terminal import answer, json_lines, say, warn
from cis2gtfs.errors import ConversionError
from cis2gtfs.settings import Settings, window_of


@click.command()
@click.argument("old", type=PATH)
@click.argument("new", type=PATH)
@click.option("--from", "from_date", metavar="DATE", help="First day to list: 2026-06-01 or today.")
@click.option("--to", "to_date", metavar="DATE", help="Last day to list, such as today+6.")
@click.option("--station", metavar="NAME", help="List only what changes for this station.")
@click.option("--today", metavar="DATE", callback=as_date, help="Act as if today were this day.")
@as_json
@click.option("--realtime", metavar="FILE", type=PATH, help="Write GTFS Realtime for seven days.")
@click.option(
    "--trip-updates", metavar="FILE", type=PATH, help="Write trip updates alone, for Google."
)
@click.option("--alerts", metavar="FILE", type=PATH, help="Write alerts alone, for Google.")
@click.option(
    "--previous",
    metavar="FEED",
    type=PATH,
    help="Make the files for Google right for this feed too, which it may still have.",
)
@click.option(
    "--watch",
    metavar="SECONDS",
    type=click.FloatRange(0.1, 86_400),
    help="Keep running, and write the files anew at this interval.",
)
@options.language
@options.config
def diff(
    old: Path,
    new: Path,
    from_date: str | None,
    to_date: str | None,
    station: str | None,
    today: date | None,
    json: bool,
    previous: Path | None,
    watch: float | None,
    **given: Any,
) -> None:
    """Show what changes for passengers from one GTFS feed to another.

    OLD is the feed that a planner has loaded. Exit status: 0 compared, whether or not they differ,
    1 not compared, 2 wrong usage.
    """
    wanted = {
        kind: file for kind in ("realtime", "trip_updates", "alerts") if (file := given.pop(kind))
    }
    language = options.chosen_language(given)
    feeds = [old, new, previous] if previous else [old, new]
    for file in wanted.values():
        options.refuse_to_overwrite(file, feeds)
    if len({file.resolve() for file in wanted.values()}) < len(wanted):
        raise click.UsageError("One file is named for two kinds of output. Give each its own.")
    if previous and not wanted.keys() & {"trip_updates", "alerts"}:
        raise click.UsageError(
            "--previous serves only the files for Google. Give it --trip-updates or --alerts."
        )
    if watch is not None and math.isnan(watch):
        raise click.BadParameter("nan is not a number of seconds.", param_hint="'--watch'")
    if watch is None:
        _compare_once(
            old,
            new,
            previous,
            wanted,
            Settings(from_date=from_date, to_date=to_date, today=today, language=language),
            station,
            json,
        )
    elif not wanted or json or from_date or to_date or station:
        raise click.UsageError(
            "--watch writes files and lists no trains. Give it --realtime, --trip-updates or "
            "--alerts, and leave out --json, --from, --to and --station."
        )
    else:
        from cis2gtfs.compare.realtime.watch import FeedPaths
        from cis2gtfs.compare.realtime.watch import watch as keep_watching

        with suppress(KeyboardInterrupt):
            keep_watching(
                FeedPaths(old, new, previous), wanted, today, watch, partial(_tell, language)
            )


def _tell(language: str, text: str, is_warning: bool) -> None:
    if is_warning:
        warn(text, language)
    else:
        say(translate(text, language))


def _compare_once(
    old: Path,
    new: Path,
    previous: Path | None,
    files: dict[str, Path],
    settings: Settings,
    station: str | None,
    json: bool,
) -> None:
    from cis2gtfs.base.collector import without_collector
    from cis2gtfs.compare.diff import summary
    from cis2gtfs.compare.diff.comparison import Comparison
    from cis2gtfs.compare.reading.feed import read_feed
    from cis2gtfs.compare.realtime.entities import realtime
    from cis2gtfs.compare.realtime.files import write_files

    with without_collector():
        feeds = read_feed(old), read_feed(new)
        today = settings.today or today_in_prague()
        comparison = Comparison(*feeds)
        common = comparison.days
        if not (days := window_of(settings, today).cut(common)):
            raise ConversionError(
                Text(
                    "{old} and {new} have no day in common within --from and --to. Choose days "
                    "from {first} to {last}.",
                    old=old,
                    new=new,
                    first=common.first,
                    last=common.last,
                )
            )
        told = summary.summary(comparison, days, today, station)
        warnings = feeds[0].warnings + feeds[1].warnings
        if files:
            content = realtime(comparison, today, files, previous)
            write_files(content, files, now=content.is_of_today())
            warnings += content.warnings
        for warning in warnings:
            warn(warning, settings.language)
        answer(json_lines(told) if json else summary.lines(told), settings.language)
