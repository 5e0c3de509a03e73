"""Where the mode changes between two calls, passengers must change vehicles.

So a point at which the train stands there becomes a call. A hop that is still partly a bus is shown
as a bus. For example, a train calls at A and C, and a bus takes over at B. If the train stands at
B, passengers ride the train from A to B and the bus from B to C. If not, A to C is a bus.

A bus that carries passengers from a path's first point, or to its last, calls there.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from cis2gtfs.base.language import verbatim
from cis2gtfs.czptt.messages import Itinerary
from cis2gtfs.findings import Code
from cis2gtfs.model import Mode
from cis2gtfs.timetable.calls.deferred import ItineraryFinding
from cis2gtfs.timetable.calls.point_rules import PointRule


def bus_ends(itinerary: Itinerary, rules: Sequence[PointRule]) -> list[int]:
    """The ends of the path that are calls only because a bus leaves or reaches them."""
    ends = (0, rules[0].mode), (len(rules) - 1, rules[-2].mode)
    return [
        point
        for point, mode in ends
        if mode is Mode.BUS
        and not (rules[point].calls or rules[point].hidden or itinerary.locations[point].abroad)
    ]


def with_calls_for_changes(
    itinerary: Itinerary,
    calls: Sequence[int],
    rules: Sequence[PointRule],
    deferred: list[ItineraryFinding],
) -> list[int]:
    possible = [
        point
        for point in _changes_between_calls(calls, rules)
        if rules[point].may_change and point not in itinerary.untimed
    ]
    added = []
    for start, end in sorted({_hop_around(point, calls) for point in possible}):
        changes = [point for point in possible if start < point < end]
        for point, onward in pairwise([*changes, end]):
            before, after = _mode_of(rules[start:point]), _mode_of(rules[point:onward])
            if before and after and before is not after:
                added.append(point)
                deferred.append((Code.CALL_ADDED, verbatim(itinerary.locations[point].name)))
                start = point
    return sorted([*calls, *added])


def with_mixed_hops_by_bus(
    itinerary: Itinerary,
    calls: Sequence[int],
    rules: Sequence[PointRule],
    deferred: list[ItineraryFinding],
) -> tuple[PointRule, ...]:
    settled, changes = list(rules), _changes_between_calls(calls, rules)
    for start, end in sorted({_hop_around(point, calls) for point in changes}):
        if _mode_of(rules[start:end]) is Mode.BUS:
            settled[start] = rules[start]._replace(mode=Mode.BUS)
            names = itinerary.locations[start].name, itinerary.locations[end].name
            deferred.append((Code.HOP_PARTLY_BUS, verbatim(" – ".join(names))))
    return tuple(settled)


def _changes_between_calls(calls: Sequence[int], rules: Sequence[PointRule]) -> list[int]:
    """The points at which the mode changes, and which lie between two calls."""
    between = range(calls[0] + 1, calls[-1]) if calls else ()
    return [p for p in between if rules[p].mode is not rules[p - 1].mode and p not in calls]


def _hop_around(point: int, calls: Sequence[int]) -> tuple[int, int]:
    following = bisect_right(calls, point)
    return calls[following - 1], calls[following]


def _mode_of(way: Sequence[PointRule]) -> Mode | None:
    """The mode that is shown for a ride from each of these points to the next."""
    modes = [rule.mode for rule in way]
    if None in modes:
        return None
    return Mode.BUS if Mode.BUS in modes else modes[0]
