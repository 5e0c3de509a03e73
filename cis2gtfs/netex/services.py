"""The journeys per day of an existing NeTEx zip laid out as this package writes it."""

import zipfile
from datetime import date
from pathlib import Path

from cis2gtfs.base.days import Days, count_per_day
from cis2gtfs.netex.elements import NS, ref_of
from cis2gtfs.netex.files import documents, read_document


def trips_per_day(path: Path) -> dict[date, int]:
    """Count the trips of each day in a NeTEx feed that cis2gtfs wrote.

    A damaged zip raises its usual errors, and another layout raises KeyError or ValueError.
    """
    trips: list[Days] = []
    with zipfile.ZipFile(path) as feed:
        for info in documents(feed):
            root = read_document(feed, info.filename)
            periods = {
                period.get("id"): Days.from_bitmap(
                    date.fromisoformat(period.findtext(f"{NS}FromDate", "")[:10]),
                    period.findtext(f"{NS}ValidDayBits", ""),
                )
                for period in root.iter(f"{NS}UicOperatingPeriod")
            }
            day_types = {
                ref_of(assignment, "DayTypeRef"): periods[ref_of(assignment, "OperatingPeriodRef")]
                for assignment in root.iter(f"{NS}DayTypeAssignment")
            }
            for journey in root.iter(f"{NS}ServiceJourney"):
                trips += [day_types[r.get("ref", "")] for r in journey.iter(f"{NS}DayTypeRef")]
    return count_per_day(trips)
