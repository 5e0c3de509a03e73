"""The days on which each service of a GTFS feed runs."""

from contextlib import closing
from datetime import date
from pathlib import Path

from cis2gtfs.base import limits
from cis2gtfs.base.days import NO_DAYS, Days, count_per_day
from cis2gtfs.base.language import Text
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.compare.reading.tables import Tables
from cis2gtfs.errors import BadFeed
from cis2gtfs.gtfs.calendars import WEEKDAYS

_EPOCH = date(1970, 1, 1).toordinal()
# Some feeds say "for ever" with the year 9999.
_FIRST, _LAST = date(limits.YEARS[0], 1, 1).toordinal(), date(limits.YEARS[-1], 12, 31).toordinal()


def ordinal(column: str) -> pl.Expr:
    """The number of each date of a column. It is null where the text is no date."""
    days = pl.col(column).str.to_date("%Y%m%d", strict=False).cast(pl.Int32) + _EPOCH
    return days.clip(_FIRST, _LAST)


def ordinals(tables: Tables, table: str, rows: pl.DataFrame, column: str) -> pl.Series:
    return tables.parsed(table, rows, column, ordinal(column))


def read_services(tables: Tables) -> dict[str, Days]:
    if "calendar" not in tables and "calendar_dates" not in tables:
        raise BadFeed(tables.path, Text("it has neither calendar.txt nor calendar_dates.txt"))
    ends = "start_date", "end_date"
    weekly = tables.read("calendar", ("service_id", *WEEKDAYS, *ends), needed=False)
    weekly = weekly.select(
        "service_id",
        pl.concat_str([tables.one_of("calendar", weekly, day, "0", "1") for day in WEEKDAYS]),
        *(ordinals(tables, "calendar", weekly, end) for end in ends),
    )
    dates = tables.read("calendar_dates", ("service_id", "date", "exception_type"), needed=False)
    tables.one_of("calendar_dates", dates, "exception_type", "1", "2")
    return services_of(
        weekly, dates.with_columns(ordinals(tables, "calendar_dates", dates, "date"))
    )


def services_of(weekly: pl.DataFrame, dates: pl.DataFrame) -> dict[str, Days]:
    """Both tables have their dates as numbers, and `weekly` has its seven flags as one text."""
    services: dict[str, Days] = {}
    for service, week, first, last in weekly.iter_rows():
        skip, length = (first - 1) % 7, max(last - first + 1, 0)
        bitmap = (week * (length // 7 + 2))[skip : skip + length]
        services[service] = Days.from_bits(first, int(bitmap[::-1] or "0", 2))
    exceptions = (
        dates.group_by("service_id", added=pl.col("exception_type") == "1")
        .agg(pl.col("date").unique().sort())
        .sort("added", descending=True)
    )
    for service, added, listed in exceptions.iter_rows():
        days = Days(listed[0], sum([1 << day - listed[0] for day in listed]))
        known = services.get(service, NO_DAYS)
        services[service] = known | days if added else known - days
    return services


def trips_per_day(path: Path) -> dict[date, int]:
    """Count each day's trips from the calendars and the trips alone. Raises BadFeed."""
    with closing(Tables(path)) as tables:
        services, trips = read_services(tables), tables.read("trips", ["service_id"])
    return count_per_day(services.get(service, NO_DAYS) for service in trips["service_id"])
