"""Two independent checks of a GTFS zip. Both libraries load slowly, so each is imported here."""

import warnings
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from cis2gtfs.base.checks import Check, Notice, Severity
from cis2gtfs.base.days import Days, today_in_prague, union
from cis2gtfs.base.language import Text
from cis2gtfs.gtfs.calendars import WEEKDAYS

RULES, READ_BACK = "gtfs-guru", Text("gtfs-kit read-back")
_NUMBERS = "service_id", "exception_type", *WEEKDAYS


def check_rules(path: Path, as_of: date | None) -> Check:
    """The canonical GTFS rules, as they stand on the given day."""
    import gtfs_guru

    check = Check("gtfs", RULES)
    try:
        result = gtfs_guru.validate(str(path), date=(as_of or today_in_prague()).isoformat())
    except ValueError as error:
        check.add("unreadable_feed", str(error))
        return check
    for found in result.notices:
        example = []
        if check.wants_example(found.code):
            context = sorted(found.context().items())
            example = [", ".join(f"{name}={value}" for name, value in context) or found.message]
        check.extend([Notice(found.code, Severity(found.severity.lower()), 1, example)])
    return check


def check_read_back(path: Path, expected: dict[date, int], other_days: bool = True) -> Check:
    """A consumer must find the expected trips on each day, and with `other_days` none elsewhere."""
    import gtfs_kit

    check = Check("gtfs", READ_BACK)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        feed = gtfs_kit.read_feed(path, dist_units="m")
        others = _listed_days(feed) | {max(expected) + timedelta(1)} if other_days else set()
        days = sorted(others | expected.keys())
        for day, found in zip(days, _count_trips(feed, [f"{d:%Y%m%d}" for d in days]), strict=True):
            if found != expected.get(day, 0):
                detail = f"{day}: {found} trips in the feed, {expected.get(day, 0)} in the model"
                check.add("trips_per_day_differ", detail)
    return check


def _listed_days(feed: Any) -> set[date]:
    """The days that either calendar speaks of. Years may lie between them."""
    days: set[date] = set()
    if feed.calendar is not None:
        periods = set(zip(feed.calendar["start_date"], feed.calendar["end_date"], strict=True))
        days.update(union(Days.between(*map(date.fromisoformat, ends)) for ends in periods))
    if feed.calendar_dates is not None:
        days.update(map(date.fromisoformat, feed.calendar_dates["date"].unique()))
    return days


def _count_trips(feed: Any, days: list[str]) -> Iterator[int]:
    """Count the trips of the services that gtfs-kit finds active on each day.

    gtfs-kit searches both calendars whole for each day. So it is given only that day's exceptions,
    and numbers in place of text, which shortens the conversion of a whole year by about a third.
    """
    trips = feed.trips["service_id"].value_counts()
    # A service without trips gets the number -1, and so the last count.
    counts = [*trips.tolist(), 0]

    ends = (
        () if feed.calendar is None else (*feed.calendar["start_date"], *feed.calendar["end_date"])
    )
    known = sorted({*days, *ends})

    def as_numbers(table: Any) -> Any:
        if table is None:
            return None
        dates = {
            name: table[name].astype("category").cat.set_categories(known, ordered=True)
            for name in table.filter(like="date")
        }
        table = table.assign(service_id=trips.index.get_indexer(table["service_id"]), **dates)
        return table.astype({name: int for name in table if name in _NUMBERS})

    feed.calendar, exceptions = as_numbers(feed.calendar), as_numbers(feed.calendar_dates)
    by_day = {} if exceptions is None else dict(iter(exceptions.groupby("date", observed=True)))
    for day in days:
        feed.calendar_dates = by_day.get(day)
        yield sum(map(counts.__getitem__, feed.get_active_services(day)))
