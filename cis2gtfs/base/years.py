"""Timetable years."""

from datetime import date, timedelta


def first_day(year: int) -> date:
    """The day after the second Saturday of the December before."""
    eighth = date(year - 1, 12, 8)
    return eighth + timedelta((5 - eighth.weekday()) % 7 + 1)


def year_in_force(today: date) -> int:
    return today.year + (today >= first_day(today.year + 1))
