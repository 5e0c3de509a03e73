"""A train that is published twice on a day is reported. Both stay: neither is known to be wrong.

That is two paths of one number that run the same hop at about the same moment, or two paths of one
TR on the same day unless one goes on from the other.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from cis2gtfs.base.days import DAY, NO_DAYS, Days
from cis2gtfs.base.language import Text
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.trips.path_journeys import PathJourney

# Two runs of a hop this close to midnight, one on either side, are still compared.
_MARGIN_SECONDS = 3600


def report_overlaps(merged: Sequence[list[PathJourney]], findings: Findings) -> None:
    # The days on which each train is on its way so far, as bits from one day that is before all.
    taken: dict[str, int] = {}
    start = min((j.days.start for equal in merged for j in equal if j.days), default=0) - 1
    earlier: dict[str, list[tuple[PathJourney, int, int]]] = {}
    for index, equal in enumerate(merged):
        for journey in (journey for journey in equal if journey.days):
            days, times = 0, journey.times
            first, last = times[0] - _MARGIN_SECONDS, times[-1] + _MARGIN_SECONDS
            for later in range(first // DAY, last // DAY + 1):
                days |= journey.days.bits << journey.days.start + later - start
            for train in filter(None, (journey.number, journey.path.train_id)):
                before, others = taken.get(train, 0), earlier.setdefault(train, [])
                if before & days:
                    near = (other for other, at, own in others if at != index and own & days)
                    _report(journey, near, findings)
                taken[train] = before | days
                others.append((journey, index, days))


def _report(journey: PathJourney, others: Iterable[PathJourney], findings: Findings) -> None:
    for other in others:
        if other.path is not journey.path and (both := _days_of_both(journey, other)):
            detail = Text(
                "{id} and {other}, first on {first}",
                id=other.path.id,
                other=journey.path.id,
                first=both.first,
            )
            findings.add_once(Code.PATHS_OVERLAP, detail, journey.path.file, journey.number)
            return


def _days_of_both(one: PathJourney, other: PathJourney) -> Days:
    """The days on which both run their first common hop, or else on which both start."""
    a, b = (
        [j.journey_pattern.stopping.codes[p] for p in j.journey_pattern.calls] for j in (one, other)
    )
    departures = dict(zip(pairwise(b), other.times[1::2], strict=False))
    for hop, time in zip(pairwise(a), one.times[1::2], strict=False):
        if hop in departures:
            apart = round((departures[hop] - time) / DAY)
            return (one.days & other.days.shifted(apart)).shifted(time // DAY)
    same_train = bool(one.path.train_id) and one.path.train_id == other.path.train_id
    return one.days & other.days if same_train and a[-1] != b[0] and b[-1] != a[0] else NO_DAYS
