"""The two nights when the clocks change.

GTFS counts from noon minus twelve hours, so on those nights a copied time would be an hour off.
An affected journey gets a one-day copy whose times make consumers compute the station-clock
instant. A spring time from 02:00 to 02:59 becomes 03:00; an autumn one is its first occurrence,
unless the path itself shows that the clock has gone back.
"""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from cis2gtfs.base.days import DAY, TIME_ZONE, Days
from cis2gtfs.base.language import verbatim
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Journey

_HOUR = 3600


@cache
def origin(day: date, zone: str = TIME_ZONE) -> int:
    """The instant from which GTFS counts the times of a service day."""
    return int(datetime.combine(day, time(12), ZoneInfo(zone)).timestamp()) - 12 * _HOUR


@cache
def change_days(first_year: int, last_year: int, zone: str = TIME_ZONE) -> list[date]:
    """The days on which the clocks change in those years."""
    days = Days.between(date(first_year, 1, 1), date(last_year, 12, 31))
    return [day for day in days if origin(day, zone) - origin(day - timedelta(1), zone) != DAY]


def _instant(day: date, seconds: int) -> int:
    zone = ZoneInfo(TIME_ZONE)
    local = datetime.combine(day, time(), zone) + timedelta(seconds=seconds)
    if local.timestamp() > local.replace(fold=1).timestamp():  # The hour that spring skips.
        local = local.replace(minute=0, second=0)
    return int(local.timestamp())


def copy_id(trip_id: str, day: date) -> str:
    return f"{trip_id}_{day:%Y%m%d}"


def night_copies(journey: Journey) -> dict[date, Journey]:
    """Make a copy of the journey for each day on which its times need rewriting."""
    first, last = journey.trips[0].times[0], journey.trips[-1].times[-1]
    copies: dict[date, Journey] = {}
    if first >= 3 * _HOUR and last < DAY + 2 * _HOUR:
        return copies
    for change in change_days(journey.days.first.year, journey.days.last.year):
        for days_before in range(last // DAY + 1):
            day = change - timedelta(days_before)
            if day not in journey.days or (day == change and first >= 3 * _HOUR):
                continue
            # On the day before, a time before the change still reads as the station clock does.
            service_day = min(day, change - timedelta(1))
            start = origin(service_day)
            rewritten = [
                tuple(_instant(day, 0) + time - start for time in trip.real_times)
                or tuple(_instant(day, time) - start for time in trip.times)
                for trip in journey.trips
            ]
            if rewritten != [trip.times for trip in journey.trips]:
                trips = tuple(
                    trip._replace(id=copy_id(trip.id, day), times=times)
                    for trip, times in zip(journey.trips, rewritten, strict=True)
                )
                copies[day] = journey._replace(days=Days.only(service_day), trips=trips)
    return copies


def on_service_days(journeys: Iterable[Journey], findings: Findings) -> list[Journey]:
    """The journeys as GTFS must have them."""
    result = []
    for journey in journeys:
        copies = night_copies(journey)
        for day in copies:
            trip = journey.trips[0]
            journey = journey._replace(days=journey.days - Days.only(day))
            findings.add(Code.CLOCK_CHANGE_COPY, verbatim(copy_id(trip.id, day)), train=trip.number)
        if journey.days:
            result.append(journey)
        result += copies.values()
    return result
