"""A path cannot run more than a timetable year before or after its own. Such days are dropped.

If no path of a year runs near that year, the year in their ids means nothing, and the days stand.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from cis2gtfs.base.day_words import in_words
from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.base.years import days_of
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.schedules.schedule import Schedule


@cache
def _possible_days(year: int) -> Days:
    return days_of(year - 1) | days_of(year) | days_of(year + 1)


def years_that_fit(schedules: Iterable[Schedule]) -> set[int]:
    years: set[int] = set()
    for path in (schedule.path for schedule in schedules):
        if path.year not in years and path.days & _possible_days(path.year):
            years.add(path.year)
    return years


def without_stray_days(schedule: Schedule, findings: Findings) -> tuple[Schedule, Text | None]:
    """A reroute that has no other day is at fault, as it would take its train away for nothing."""
    path = schedule.path
    stray = path.days - _possible_days(path.year)
    if not stray & schedule.days:
        return schedule, None
    if path.reroute and stray == path.days:
        return schedule, Text("its days lie years away: {days}", days=in_words(stray))
    detail = verbatim(path.id, in_words(stray), between=": ")
    findings.add(Code.DAYS_OUTSIDE_YEAR, detail, path.file, schedule.number)
    kept = replace(path, days=path.days - stray)
    return schedule._replace(path=kept, days=schedule.days - stray), None
