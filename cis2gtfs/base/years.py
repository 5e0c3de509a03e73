"""Timetable years."""

from datetime import date, datetime, timedelta

from cis2gtfs.base import limits
from cis2gtfs.base.days import Days

_YEARS = {str(year): year for year in limits.YEARS}


def first_day(year: int) -> date:
    """The day after the second Saturday of the December before."""
    eighth = date(year - 1, 12, 8)
    return eighth + timedelta((5 - eighth.weekday()) % 7 + 1)


def year_in_force(today: date) -> int:
    return today.year + (today >= first_day(today.year + 1))


def days_of(year: int) -> Days:
    return Days.between(first_day(year), first_day(year + 1) - timedelta(1))


def is_dated_ahead(made: datetime, path_id: str) -> bool:
    """Whether a message claims to be made months after the timetable year of its path."""
    year = year_of(path_id)
    return year is not None and made.year > year and made.date() > date(year + 1, 3, 1)


def year_of(path_id: str) -> int | None:
    """The timetable year at the end of a PA."""
    return _YEARS.get(path_id[-4:])
