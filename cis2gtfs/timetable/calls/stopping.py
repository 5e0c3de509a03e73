"""Where passengers board and alight, and between which calls they may ride.

A hop is public when every point from its first call up to, not including, its second carries
passengers. A hop that is not public, or that touches a closed section, ends the journey.
"""

from bisect import bisect_right
from collections.abc import Container, Iterable, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import Attributes, Itinerary, Location
from cis2gtfs.findings import Code
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.deferred import ItineraryFinding
from cis2gtfs.timetable.calls.point_rules import PointRule, point_rule
from cis2gtfs.timetable.calls.vehicle_changes import (
    bus_ends,
    with_calls_for_changes,
    with_mixed_hops_by_bus,
)

# From one point of a path to a later one, by index.
Section = tuple[int, int]
# The indexes of the points at which a journey, or a leg, calls.
Calls = tuple[int, ...]

# The traffic type of a path in which no point states one.
_STOPPING_TRAIN = "11"


class StoppingPattern(NamedTuple):
    """An itinerary as passengers meet it. The first four fields have an item for each point."""

    locations: tuple[Location, ...]
    codes: tuple[str, ...]
    attributes: tuple[Attributes, ...]
    rules: tuple[PointRule, ...]
    operators: frozenset[str]
    journeys: list[Calls]
    deferred: list[ItineraryFinding]
    # Why the path cannot be published, or None if it can.
    fault: Text | None
    # The train's last call, if that is abroad and was left out for lack of a time.
    ends_abroad_at: Location | None


class StoppingPatterns:
    """`of(itinerary)` gives its stopping pattern, which is worked out once."""

    def __init__(self, mappings: Mappings) -> None:
        self._rule_of = cache(partial(point_rule, mappings=mappings))
        self.of = cache(self._pattern)

    def _pattern(self, itinerary: Itinerary) -> StoppingPattern:
        deferred: list[ItineraryFinding] = []
        attributes = _with_defaults(itinerary, deferred)
        rules = tuple([self._rule_of(stated) for stated in attributes])
        deferred += _unknown_codes(itinerary.locations, rules)
        planned = [point for point, rule in enumerate(rules) if rule.calls]
        calls = [point for point in planned if point not in itinerary.untimed]
        untimed = [itinerary.locations[point] for point in itinerary.untimed if rules[point].calls]
        deferred += [(Code.CALL_WITHOUT_TIME, _has_no_time(at)) for at in untimed if at.abroad]
        for point in bus_ends(itinerary, rules):
            location = itinerary.locations[point]
            if point in itinerary.untimed:
                deferred.append((Code.CALL_WITHOUT_TIME, _has_no_time(location)))
            else:
                deferred.append((Code.CALL_ADDED, verbatim(location.name)))
                calls = sorted([*calls, point])
        if len({rule.mode for rule in rules[:-1]} - {None}) > 1:
            calls = with_calls_for_changes(itinerary, calls, rules, deferred)
            rules = with_mixed_hops_by_bus(itinerary, calls, rules, deferred)
        private = [(point, point + 1) for point, rule in enumerate(rules) if rule.mode is None]
        return StoppingPattern(
            locations=itinerary.locations,
            codes=itinerary.codes,
            attributes=attributes,
            rules=rules,
            operators=frozenset(point.operator for point in attributes[:-1]),
            journeys=without([tuple(calls)], private),
            deferred=deferred,
            fault=next((_has_no_time(at) for at in untimed if not at.abroad), None),
            ends_abroad_at=untimed[-1] if untimed and planned[-1] in itinerary.untimed else None,
        )


def _has_no_time(location: Location) -> Text:
    return Text("its call at {name} has no usable time", name=location.name or location.code)


def _unknown_codes(
    locations: Sequence[Location], rules: Sequence[PointRule]
) -> list[ItineraryFinding]:
    """An unknown traffic type costs no Czech service if it is abroad, or at the last point."""
    found = [
        (Code.UNKNOWN_CODE if locations[point].abroad else code, detail)
        for point, rule in enumerate(rules[:-1])
        for code, detail in rule.deferred
    ]
    return found + [
        (code, detail) for code, detail in rules[-1].deferred if code is Code.UNKNOWN_CODE
    ]


def _with_defaults(
    itinerary: Itinerary, deferred: list[ItineraryFinding]
) -> tuple[Attributes, ...]:
    """Fill in a missing traffic type or operator from the point before, as both are optional."""
    stated = itinerary.attributes
    lacking = [
        n for n, point in enumerate(stated[:-1]) if not (point.traffic_type and point.operator)
    ]
    if not lacking:
        return stated
    if czech := [point for point in lacking if not itinerary.locations[point].abroad]:
        element = "ResponsibleRU" if stated[czech[0]].traffic_type else "TrafficType"
        name = itinerary.locations[czech[0]].name
        deferred.append(
            (Code.VALUE_GUESSED, Text("{name} has no {element}", name=name, element=element))
        )
    traffic = next((point.traffic_type for point in stated if point.traffic_type), _STOPPING_TRAIN)
    operator = next((point.operator for point in stated if point.operator), "")
    filled = []
    for at_point in stated:
        traffic, operator = at_point.traffic_type or traffic, at_point.operator or operator
        filled.append(at_point._replace(traffic_type=traffic, operator=operator))
    return tuple(filled)


def without(journeys: Iterable[Calls], sections: Iterable[Section]) -> list[Calls]:
    """What is left of the journeys when every hop that overlaps a section is removed."""
    # The points from which nobody may ride on.
    barred = {point for first, last in sections for point in range(first, last)}
    left = []
    for calls in journeys:
        # A barred point lies on the hop that ends at the first call after it.
        breaks = sorted({bisect_right(calls, point) for point in barred})
        left += [calls[start:end] for start, end in pairwise([0, *breaks, len(calls)])]
    return [calls for calls in left if len(calls) > 1]


def placed_calls(stopping: StoppingPattern, calls: Calls, placed: Container[str]) -> list[Calls]:
    """The journey without its unplaced calls. It breaks where they hide a change of vehicle."""
    journeys: list[list[int]] = [[]]
    for index, point in enumerate(calls):
        if stopping.codes[point] in placed:
            journeys[-1].append(point)
        elif index and stopping.rules[point].mode is not stopping.rules[calls[index - 1]].mode:
            journeys.append([])
    return [tuple(points) for points in journeys if len(points) > 1]
