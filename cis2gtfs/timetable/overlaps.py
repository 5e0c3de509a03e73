"""A train that is published twice on a day is reported. Both stay: neither is known to be wrong.

That is two paths of one number over the same hop, or of one TR unless one goes on from the other.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from cis2gtfs.base.language import Text
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.journeys import PathJourney


def report_overlaps(merged: Sequence[list[PathJourney]], findings: Findings) -> None:
    # The days of each train so far, as bits from one day that is before all.
    taken: dict[str, int] = {}
    start = min((journey.days.start for equal in merged for journey in equal), default=0)
    earlier: dict[str, list[tuple[PathJourney, int]]] = {}
    for index, equal in enumerate(merged):
        for journey in equal:
            days = journey.days.bits << journey.days.start - start
            for train in filter(None, (journey.number, journey.path.train_id)):
                before, others = taken.get(train, 0), earlier.setdefault(train, [])
                if before & days:
                    _report(journey, (other for other, at in others if at != index), findings)
                taken[train] = before | days
                others.append((journey, index))


def _report(journey: PathJourney, others: Iterable[PathJourney], findings: Findings) -> None:
    for other in others:
        both = journey.days & other.days
        if both and other.path is not journey.path and _overlap(journey, other):
            detail = Text(
                "{id} and {other}, first on {first}",
                id=other.path.id,
                other=journey.path.id,
                first=both.first,
            )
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
