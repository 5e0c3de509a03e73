"""How far the input goes with full service, and whether its changes have their paths.

Both are judged on the paths as planned, before changes and filters.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import accumulate
from statistics import median
from typing import NamedTuple

from cis2gtfs.base.days import Days, Window, count_per_day
from cis2gtfs.base.language import Text
from cis2gtfs.base.years import days_of, first_day, year_in_force, year_of
from cis2gtfs.czptt.messages import Messages
from cis2gtfs.model import THIN_DAY
from cis2gtfs.timetable.schedules.schedule import Schedule

# A later year with less than this share has early changes, and no annual archive yet.
_THIN_YEAR = 0.5


class YearCounts(NamedTuple):
    """How many paths and changes one timetable year has."""

    ordinary_paths: int
    changes: int
    changes_of_absent_paths: int


def full_service(schedules: Sequence[Schedule]) -> tuple[date, date]:
    """The first and the last day on which the input has about its usual number of trains."""
    ordinary = [s.path for s in schedules if not s.path.reroute and s.path.days]
    orphans = [s.path for s in schedules if s.path.reroute and not s.replaces and s.path.days]
    heads = ordinary if len(ordinary) >= len(orphans) else ordinary + orphans
    per_day = count_per_day(path.days for path in heads or [s.path for s in schedules])
    last, usual = date.min, 0.0
    for trains in by_year(per_day).values():
        if median(trains.values()) >= _THIN_YEAR * usual:
            last = max(busy_days(trains))
            usual = median(trains.values())
    return min(busy_days(per_day)), last


def days_covered(first_full_day: date, last_full_day: date, window: Window) -> Days:
    """The days that a feed is made for, whether or not the changes and filters leave a train."""
    start_of_year = first_day(year_in_force(first_full_day))
    first = max(window.first, start_of_year) if window.first else first_full_day
    return window.cut(Days.between(first, last_full_day))


def by_year(per_day: Mapping[date, int]) -> dict[int, dict[date, int]]:
    years: dict[int, dict[date, int]] = {}
    for day in sorted(per_day):
        years.setdefault(year_in_force(day), {})[day] = per_day[day]
    return years


def busy_days(per_day: Mapping[date, int]) -> list[date]:
    """The usual day is that of the middle train, which months of stragglers do not lower."""
    counts = sorted(per_day.values())
    half = sum(counts) / 2
    usual = next(n for n, upto in zip(counts, accumulate(counts), strict=True) if upto >= half)
    return [day for day, count in per_day.items() if count >= THIN_DAY * usual]


def count_by_year(schedules: Sequence[Schedule], messages: Messages) -> dict[int, YearCounts]:
    present = {schedule.path.id for schedule in schedules}
    ordinary = Counter(s.path.year for s in schedules if not s.path.reroute)
    named = Counter(cancellation.path_id for cancellation in messages.cancellations)
    named.update(s.path.reroute.replaces[0] for s in schedules if s.path.reroute)
    changes: Counter[int] = Counter()
    absent: Counter[int] = Counter()
    for path_id, count in named.items():
        if year := year_of(path_id):
            changes[year] += count
            if path_id not in present:
                absent[year] += count
    return {
        year: YearCounts(ordinary[year], changes[year], absent[year]) for year in sorted(changes)
    }


def year_has_ended(schedules: Sequence[Schedule], window: Window, today: date) -> Text | None:
    """Say which archive to get, if both today and the window come after the input's last year."""
    year = max(schedule.path.year for schedule in schedules)
    last = days_of(year).last
    if today <= last or window.first is None or window.first <= last:
        return None
    return Text(
        "The input's timetable year {year} ended on {last}, so it has no train from {first} on. "
        "Add the archive {archive}, which `cis2gtfs fetch` downloads.",
        year=str(year),
        last=last,
        first=window.first,
        archive=f"JR{year_in_force(max(today, window.first))}.zip",
    )
