"""The changes of the seven days that a realtime feed covers, one for each alert."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from cis2gtfs.base.days import Days, Window, midnight, union
from cis2gtfs.base.text import digest
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.entries import Entry, by_entry
from cis2gtfs.compare.diff.runs import ChangedRun

_DAYS = 7
# A train that left this many days ago may still be on its way.
_DAYS_BEFORE = 2


class WeekChange(NamedTuple):
    """A train that is changed in one way, and then has the same times on each day."""

    id: str
    entry: Entry
    # The change on each day of the week on which it holds.
    changes: list[ChangedRun]
    # All days from the first of those on which the train is changed in this way, however far ahead.
    days: Days
    # Those of them on which it also has these very times.
    days_with_these_times: Days
    # The instant at which the week starts.
    told_from: int


def week_from(today: date) -> Days:
    return Days.between(today, today + timedelta(_DAYS - 1))


def week_changes(comparison: Comparison, today: date) -> Iterator[WeekChange]:
    week = week_from(today)
    start, end = (midnight(today + timedelta(n), comparison.old.zone) for n in (0, _DAYS))
    # A train may also have moved into the week from the day after it.
    near = week.shifted(-_DAYS_BEFORE) | week.shifted(1)

    def touches_the_week(change: ChangedRun) -> bool:
        return any(run.end >= start and run.start < end for run in change.runs)

    for entry, changes in by_entry(comparison, comparison.changes).items():
        days = union(change.days for change in changes)
        for times, alike in _by_times(changes).items() if days & near else ():
            dated = (comparison.on(change, day) for change in alike for day in change.days & near)
            if this_week := sorted(filter(touches_the_week, dated), key=lambda change: change.day):
                coming = Window(this_week[0].day).cut
                same_times = coming(union(change.days for change in alike))
                key = digest(repr((entry, times)))
                yield WeekChange(key, entry, this_week, coming(days), same_times, start)


def _by_times(changes: list[ChangedRun]) -> dict[object, list[ChangedRun]]:
    found: dict[object, list[ChangedRun]] = {}
    for change in changes:
        trips = change.offered.trips if change.offered else []
        found.setdefault(tuple(dated.content.fingerprint for dated in trips), []).append(change)
    return found
