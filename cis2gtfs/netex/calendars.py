"""Each set of days is one day type, assigned to one period with a bit for every day."""

from collections.abc import Collection

from cis2gtfs.base.days import Days
from cis2gtfs.netex.markup import entity, group, ref


def service_calendar(key: str, services: Collection[Days], whole: Days) -> str:
    named = sorted((days.id, days) for days in services)
    periods = (
        entity(
            "UicOperatingPeriod", name, f"{_dates(days)}<ValidDayBits>{days.bitmap}</ValidDayBits>"
        )
        for name, days in named
    )
    assignments = (
        entity(
            "DayTypeAssignment",
            name,
            ref("UicOperatingPeriod", name, "OperatingPeriodRef") + ref("DayType", name),
            order=1,
        )
        for name, _ in named
    )
    return entity(
        "ServiceCalendar",
        key,
        f"<FromDate>{whole.first}</FromDate><ToDate>{whole.last}</ToDate>"
        + group("dayTypes", (entity("DayType", name, "") for name, _ in named))
        + group("operatingPeriods", periods)
        + group("dayTypeAssignments", assignments),
    )


def _dates(days: Days) -> str:
    return f"<FromDate>{days.first}T00:00:00</FromDate><ToDate>{days.last}T00:00:00</ToDate>"
