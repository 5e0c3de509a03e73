"""A line may get another label in the middle of a path's days. Each label has its own trips."""

from datetime import date
from typing import NamedTuple

from cis2gtfs.base.days import Days, Window
from cis2gtfs.base.years import first_day
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.reference.mappings import Mappings


class LabelPeriod(NamedTuple):
    # A day on which its labels hold, or None for the latest labels.
    labels_from: date | None
    # What the ids of its trips get. It is empty for a path's first period.
    id_suffix: str


LATEST_LABELS = LabelPeriod(None, "")


def label_periods(path: TrainPath, days: Days, mappings: Mappings) -> dict[LabelPeriod, Days]:
    """Split some of a path's days where one of its lines gets another label."""
    lines = {point.line for point in path.itinerary.attributes} if mappings.label_changes else ()
    changes = sorted({day for line in lines for day in mappings.label_changes.get(line, ())})
    if not changes:
        return {LATEST_LABELS: days}
    # A night train that leaves on the eve of its timetable year belongs to that year.
    start = max(path.days.first, min(first_day(path.year), path.days.last))
    period = LabelPeriod(max((day for day in changes if day <= start), default=date.min), "")
    periods = {}
    for change in changes:
        if change > start:
            later = Window(change, None).cut(days)
            periods[period] = days - later
            period, days = LabelPeriod(change, f"_from{change:%Y%m%d}"), later
    periods[period] = days
    return {period: days for period, days in periods.items() if days}
