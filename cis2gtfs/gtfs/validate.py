"""Two independent checks of a GTFS zip. Both libraries load slowly, so each is imported here."""

import warnings
from datetime import date, timedelta
from importlib import import_module
from itertools import repeat
from pathlib import Path
from typing import Any

from cis2gtfs.base.checks import Check, Notice, Severity
from cis2gtfs.base.language import Text

RULES, READ_BACK = "gtfs-guru", Text("gtfs-kit read-back")


def check_rules(path: Path, as_of: date | None) -> Check:
    """The canonical GTFS rules, as they stand on the given day."""
    import gtfs_guru

    check = Check("gtfs", RULES)
    try:
        result = gtfs_guru.validate(str(path), date=as_of.isoformat() if as_of else None)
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


def _plain(table: Any) -> Any:
    """pandas searches these types several times as quickly as its nullable ones."""
    if table is None:
        return None
    return table.astype(
        {name: int if kind.kind == "i" else object for name, kind in table.dtypes.items()}
    )


def load_reader() -> None:
    import_module("gtfs_kit")


def check_read_back(path: Path, expected: dict[date, int]) -> Check:
    """A consumer must find the model's number of trips on every day, and none on any other."""
    import gtfs_kit

    check = Check("gtfs", READ_BACK)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        feed = gtfs_kit.read_feed(path, dist_units="m")
        trips = feed.trips["service_id"].value_counts().to_dict()
        listed = {date.fromisoformat(text) for text in feed.get_dates()}
        # gtfs-kit would search all exceptions for each day, so it is given only that day's.
        feed.calendar, exceptions = _plain(feed.calendar), _plain(feed.calendar_dates)
        by_day = {} if exceptions is None else dict(iter(exceptions.groupby("date")))
        for day in sorted(listed | expected.keys() | {max(expected) + timedelta(1)}):
            written = f"{day:%Y%m%d}"
            feed.calendar_dates = by_day.get(written)
            found = sum(map(trips.get, feed.get_active_services(written), repeat(0)))
            if found != expected.get(day, 0):
                detail = f"{day}: {found} trips in the feed, {expected.get(day, 0)} in the model"
                check.add("trips_per_day_differ", detail)
    return check
