"""Sets of days as a weekly pattern with exceptions, or as dates alone where that is shorter."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from cis2gtfs.base.days import NO_DAYS, Days

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@lru_cache(maxsize=8192)
def date_text(ordinal: int) -> str:
    return f"{date.fromordinal(ordinal):%Y%m%d}"


def calendar_rows(services: Iterable[Days]) -> tuple[list[str], list[str]]:
    """The text of calendar.txt and of calendar_dates.txt, by service."""
    weekly, dates = [], []
    for service_id, days in sorted((days.id, days) for days in services):
        week, regular = days.usual_week()
        added, removed = days - regular, regular - days
        if len(added) + len(removed) < len(days):
            period = f"{date_text(days.start)},{date_text(days.last.toordinal())}"
            weekly.append(f"{service_id},{','.join(week)},{period}\n")
        else:
            added, removed = days, NO_DAYS
        rows = [f",{date_text(day)},1\n" for day in added.ordinals()]
        rows += [f",{date_text(day)},2\n" for day in removed.ordinals()]
        if rows:
            dates.append(service_id + service_id.join(sorted(rows)))
    return weekly, dates
