"""A train that is published twice on a day is reported. Both stay: neither is known to be wrong.

That is two paths of one number that run the same hop at about the same moment, or two paths of one
TR on the same day unless one goes on from the other.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from cis2gtfs.base import slots
from cis2gtfs.base.days import DAY, NO_DAYS, Days, union
from cis2gtfs.base.language import Text
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.trips.path_journeys import PathJourney

# Two runs of a hop this close to midnight, one on either side, are still compared.
_MARGIN_SECONDS = 3600


class _Seen(NamedTuple):
    journey: PathJourney
    # The index of the journey that it is merged into.
    group: int
    under_way: Days


def report_overlaps(merged: Sequence[list[PathJourney]], findings: Findings) -> None:
    # By train number and by TR: the journeys so far, and all days on which any is under way.
    seen: dict[str, list[_Seen]] = defaultdict(list)
    busy: dict[str, Days] = defaultdict(Days)
    for group, equal in enumerate(merged):
        for journey in equal:
            days = _under_way(journey)
            for train in filter(None, (journey.schedule.number, journey.path.train_id)):
                if busy[train] & days:
                    near = (
                        s.journey for s in seen[train] if s.group != group and s.under_way & days
                    )
                    _report(journey, near, findings)
                busy[train] |= days
                seen[train].append(_Seen(journey, group, days))


def _under_way(journey: PathJourney) -> Days:
    times = journey.times.on_clock
    first, last = (times[0] - _MARGIN_SECONDS) // DAY, (times[-1] + _MARGIN_SECONDS) // DAY
    return union(journey.days.shifted(later) for later in range(first, last + 1))


def _report(journey: PathJourney, others: Iterable[PathJourney], findings: Findings) -> None:
    for other in others:
        if other.path is not journey.path and (both := _days_of_both(journey, other)):
            detail = Text(
                "{id} and {other}, first on {first}",
                id=other.path.id,
                other=journey.path.id,
                first=both.first,
            )
            findings.add_once(
                Code.PATHS_OVERLAP, detail, journey.path.file, journey.schedule.number
            )
            return


def _days_of_both(one: PathJourney, other: PathJourney) -> Days:
    """The days on which both run their first common hop, or else on which both start."""
    ours, others = _departures(one), _departures(other)
    theirs = dict(others)
    for hop, time in ours:
        if hop in theirs:
            apart = round((theirs[hop] - time) / DAY)
            return (one.days & other.days.shifted(apart)).shifted(time // DAY)
    same_train = bool(one.path.train_id) and one.path.train_id == other.path.train_id
    if same_train and not (_goes_on_as(one, other) or _goes_on_as(other, one)):
        return one.days & other.days
    return NO_DAYS


def _departures(journey: PathJourney) -> list[tuple[tuple[str, str], int]]:
    """The locations of each hop, and when it leaves."""
    return list(
        zip(pairwise(_codes(journey)), journey.times.on_clock[slots.DEPARTURES], strict=False)
    )


def _goes_on_as(before: PathJourney, after: PathJourney) -> bool:
    return _codes(before)[-1] == _codes(after)[0]


def _codes(journey: PathJourney) -> list[str]:
    return [journey.layout.stopping.codes[point] for point in journey.layout.calls]
