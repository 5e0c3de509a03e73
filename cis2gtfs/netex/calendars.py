"""Each set of days is one day type, assigned to one period with a bit for every day."""

from collections.abc import Collection
from functools import lru_cache

from cis2gtfs.base.days import Days
from cis2gtfs.netex.markup import entity, group, ref


def service_calendar(key: str, services: Collection[Days], whole: Days) -> str:
    _, types, periods, assignments = zip(*sorted(map(_service, services)), strict=True)
    return entity(
        "ServiceCalendar",
        key,
        f"<FromDate>{whole.first}</FromDate><ToDate>{whole.last}</ToDate>"
        + group("dayTypes", types)
        + group("operatingPeriods", periods)
        + group("dayTypeAssignments", assignments),
    )


@lru_cache(maxsize=4096)
def _service(days: Days) -> tuple[str, str, str, str]:
    """Make the key, the day type, the period and the assignment for a set of days."""
    key = days.id
    bits = f"{_dates(days)}<ValidDayBits>{days.bitmap}</ValidDayBits>"
    refs = ref("UicOperatingPeriod", key, "OperatingPeriodRef") + ref("DayType", key)
    return (
        key,
        entity("DayType", key, ""),
        entity("UicOperatingPeriod", key, bits),
        entity("DayTypeAssignment", key, refs, order=1),
    )


def _dates(days: Days) -> str:
    return f"<FromDate>{days.first}T00:00:00</FromDate><ToDate>{days.last}T00:00:00</ToDate>"
