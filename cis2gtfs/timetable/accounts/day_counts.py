"""How many trains each day has, against how many the annual plan gives it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from cis2gtfs.base.days import DAY, NO_DAYS, Days, count_per_day
from cis2gtfs.model import Journey
from cis2gtfs.timetable.accounts.filters import Filter
from cis2gtfs.timetable.rules import Applied
from cis2gtfs.timetable.schedules.numbers import last_digits
from cis2gtfs.timetable.schedules.schedule import AD_HOC


class DayCount(NamedTuple):
    trains: int
    planned: int


def count_days(applied: Applied, kept: Sequence[Journey], filters: Filter) -> dict[date, DayCount]:
    """Count each train's number once a day, whether it runs as a train, as a bus or as both.

    The plan is taken with its amendments, but without the trains that were ordered one by one.
    """
    planned = _by_number(
        (schedule.number, schedule.days.shifted(min(schedule.path.times) // DAY))
        for schedule, journeys in applied.planned
        if journeys
        and not (schedule.path.reroute or AD_HOC in schedule.path.id)
        and filters.would_take(schedule)
    )
    running, anywhere = (
        _by_number((trip.number, journey.days) for journey in journeys for trip in journey.trips)
        for journeys in (kept, applied.journeys)
    )
    # The filters judge a plan only roughly. A train that they leave out after all is not lost.
    for number, days in planned.items():
        running[number] |= days & anywhere.get(number, NO_DAYS)
    trains = count_per_day(running.values())
    return {
        day: DayCount(trains.get(day, 0), n) for day, n in count_per_day(planned.values()).items()
    }


def _by_number(trains: Iterable[tuple[str, Days]]) -> dict[str, Days]:
    found: dict[str, Days] = defaultdict(Days)
    for number, days in trains:
        found[last_digits(number)] |= days
    return found
