"""A train that is published twice on a day is reported. Both stay: neither is known to be wrong.

That is two paths of one number over the same hop, or of one TR unless one goes on from the other.
"""

from collections.abc import Iterable
from itertools import pairwise

from cis2gtfs.base.days import NO_DAYS, Days
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.journeys import PathJourney


def report_overlaps(merged: Iterable[list[PathJourney]], findings: Findings) -> None:
    taken: dict[str, Days] = {}
    earlier: dict[str, list[tuple[PathJourney, int]]] = {}
    for index, equal in enumerate(merged):
        for journey in equal:
            for train in filter(None, (journey.number, journey.path.train_id)):
                before, others = taken.get(train, NO_DAYS), earlier.setdefault(train, [])
                if before & journey.days:
                    _report(journey, (other for other, at in others if at != index), findings)
                taken[train] = before | journey.days
                others.append((journey, index))


def _report(journey: PathJourney, others: Iterable[PathJourney], findings: Findings) -> None:
    for other in others:
        both = journey.days & other.days
        if both and other.path is not journey.path and _overlap(journey, other):
            detail = f"{other.path.id} and {journey.path.id}, first on {both.first}"
            findings.add_once(Code.PATHS_OVERLAP, detail, journey.path.file, journey.number)
            return


def _overlap(one: PathJourney, other: PathJourney) -> bool:
    a, b = (
        [j.stopping.codes[p] for p in j.calls] for j in (one.journey_pattern, other.journey_pattern)
    )
    if not set(pairwise(a)).isdisjoint(pairwise(b)):
        return True
    same_train = bool(one.path.train_id) and one.path.train_id == other.path.train_id
    return same_train and a[-1] != b[0] and b[-1] != a[0]
