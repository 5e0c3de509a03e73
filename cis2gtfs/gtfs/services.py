"""The trips per day of an existing GTFS zip, from its calendars and trips alone."""

import csv
import io
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from functools import cache
from pathlib import Path

from cis2gtfs.base.days import NO_DAYS, Days, count_per_day
from cis2gtfs.gtfs.calendars import WEEKDAYS


def rows(feed: zipfile.ZipFile, name: str) -> Iterator[dict[str, str]]:
    if name in feed.namelist():
        with io.TextIOWrapper(feed.open(name), "utf-8-sig", "replace", newline="") as file:
            yield from csv.DictReader(file, restval="")


def trips_per_day(path: Path) -> dict[date, int]:
    """Raises what a damaged zip or table does."""
    day = cache(lambda text: datetime.strptime(text.strip(), "%Y%m%d").date())
    services: dict[str, Days] = {}
    with zipfile.ZipFile(path) as feed:
        for row in rows(feed, "calendar.txt"):
            first, last = day(row["start_date"]), day(row["end_date"])
            week = "".join(row[WEEKDAYS[(first.weekday() + n) % 7]].strip() for n in range(7))
            weeks = Days.from_bitmap(first, week * (abs((last - first).days) // 7 + 1))
            services[row["service_id"]] = weeks & Days.between(first, last)
        for row in rows(feed, "calendar_dates.txt"):
            days, one = services.get(row["service_id"], NO_DAYS), Days.only(day(row["date"]))
            services[row["service_id"]] = days | one if row["exception_type"] == "1" else days - one
        return count_per_day(
            services.get(r["service_id"], NO_DAYS) for r in rows(feed, "trips.txt")
        )
