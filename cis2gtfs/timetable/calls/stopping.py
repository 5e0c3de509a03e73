"""Where passengers board and alight, and between which calls they may ride.

A point's attributes describe the departure from it. A hop is public when every point from its
first call up to, not including, its second carries passengers. A hop that is not public, or
that touches a closed section, ends the journey.
"""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress, count, pairwise
from operator import attrgetter, is_not
from typing import NamedTuple

from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import Attributes, Itinerary, Location, TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Access, Mode
from cis2gtfs.reference.mappings import Mappings

# From one point of a path to a later one, by index.
Section = tuple[int, int]
# A finding that is made once for an itinerary, and is then reported for each of its paths.
ItineraryFinding = tuple[Code, Text]
_CALLING = {"call", "pickup_only", "dropoff_only", "request"}
# What a path is taken to be when none of its points says.
_STOPPING_TRAIN = "11"


# These are reported once for each unknown code. Any other is reported for every path.
_ONCE = (Code.UNKNOWN_CODE, Code.UNKNOWN_LINE, Code.UNKNOWN_OPERATOR)


# With `map`, these keep the loops over a million points out of the interpreter.
_calls, _mode, _noted = map(attrgetter, ("calls", "mode", "noted"))


def report(noted: Sequence[ItineraryFinding], path: TrainPath, findings: Findings) -> None:
    for code, detail in noted:
        (findings.add_once if code in _ONCE else findings.add)(code, detail, path.file, path.number)


@dataclass(frozen=True, slots=True, eq=False)
class StopRule:
    """What a point's codes mean. Equal attributes share the object."""

    attributes: Attributes
    calls: bool
    # Whether passengers can change vehicles here, even if it is no call.
    may_change: bool
    pickup: Access
    dropoff: Access
    leaves_early: bool
    mode: Mode | None  # Of the departure. None: no passengers.
    noted: tuple[ItineraryFinding, ...]


# The indexes of the points at which a journey, or a leg, calls.
Calls = tuple[int, ...]


class StoppingPattern(NamedTuple):
    """An itinerary as passengers meet it."""

    locations: tuple[Location, ...]
    codes: tuple[str, ...]
    attributes: tuple[Attributes, ...]
    rules: tuple[StopRule, ...]
    journeys: list[Calls]
    noted: list[ItineraryFinding]
    # Why the path cannot be published, or None if it can.
    fault: Text | None
    # The train's last call, if that is abroad and was left out for lack of a time.
    ends_abroad_at: Location | None


class StoppingPatterns:
    def __init__(self, mappings: Mappings) -> None:
        self._rule = cache(lambda attributes: _rule(attributes, mappings))
        self._by_bus = cache(lambda rule: replace(rule, mode=Mode.BUS))
        # By the identity of the locations, which itineraries share. They are kept alive with it.
        self._codes: dict[int, tuple[tuple[str, ...], object]] = {}
        self.of = cache(self._of)

    def _of(self, points: Itinerary) -> StoppingPattern:
        locations, attributes = points.locations, points.attributes
        noted: list[ItineraryFinding] = []
        rules = tuple(map(self._rule, attributes))
        distinct = set(rules[:-1])
        if not all(r.attributes.traffic_type and r.attributes.operator for r in distinct):
            attributes = _filled(points, noted)
            rules = tuple(map(self._rule, attributes))
            distinct = set(rules[:-1])
        if any(map(_noted, distinct)):
            # A traffic type that is unknown abroad costs no Czech service.
            noted += [
                (Code.UNKNOWN_CODE if location.abroad else code, detail)
                for location, rule in zip(locations, rules[:-1], strict=False)
                for code, detail in rule.noted
            ]
        noted += [r for r in rules[-1].noted if r[0] is not Code.UNKNOWN_TRAFFIC_TYPE]
        calls = list(compress(count(), map(_calls, rules)))
        fault, end = None, locations[calls[-1]] if calls and calls[-1] in points.untimed else None
        for index in points.untimed:
            if index in calls:
                calls.remove(index)
                detail = Text(
                    "its call at {name} has no usable time",
                    name=locations[index].name or locations[index].code,
                )
                if locations[index].abroad:
                    noted.append((Code.CALL_WITHOUT_TIME, detail))
                else:
                    fault = fault or detail
        modes, private = set(map(_mode, distinct)), []
        if len(modes - {None}) > 1:
            calls, rules = _with_changes_of_vehicle(points, calls, rules, self._by_bus, noted)
        if None in modes:
            private = [(i, i + 1) for i, rule in enumerate(rules[:-1]) if rule.mode is None]
        if id(locations) not in self._codes:
            self._codes[id(locations)] = tuple([own.code for own in locations]), locations
        codes, journeys = self._codes[id(locations)][0], without([tuple(calls)], private)
        return StoppingPattern(locations, codes, attributes, rules, journeys, noted, fault, end)


def _with_changes_of_vehicle(
    points: Itinerary,
    calls: list[int],
    rules: tuple[StopRule, ...],
    by_bus: Callable[[StopRule], StopRule],
    noted: list[ItineraryFinding],
) -> tuple[list[int], tuple[StopRule, ...]]:
    """Where the mode changes between calls, a point at which the train stands becomes a call.

    A hop that is still partly a bus is a bus.
    """

    modes = list(map(_mode, rules))

    def mode(first: int, last: int) -> Mode | None:
        own = modes[first:last]
        return None if None in own else Mode.BUS if Mode.BUS in own else own[0]

    def mixed_hops(calls: list[int]) -> list[tuple[int, int]]:
        after = dict.fromkeys(bisect_left(calls, point) for point in sorted({*turns} - {*calls}))
        return [(calls[hop - 1], calls[hop]) for hop in after if 0 < hop < len(calls)]

    turns = list(compress(count(1), map(is_not, modes, modes[1:])))
    found = list(calls)
    for first, last in mixed_hops(calls):
        changes = [
            point
            for point in turns[bisect_right(turns, first) : bisect_left(turns, last)]
            if rules[point].may_change and point not in points.untimed
        ]
        for point, onward in pairwise([*changes, last]):
            before, after = mode(first, point), mode(point, onward)
            if before and after and before is not after:
                insort(found, first := point)
                noted.append((Code.CALL_ADDED, verbatim(points.locations[point].name)))
    settled = list(rules)
    for first, last in mixed_hops(found):
        if mode(first, last) is Mode.BUS:
            settled[first] = by_bus(rules[first])
            hop = " – ".join(points.locations[point].name for point in (first, last))
            noted.append((Code.HOP_PARTLY_BUS, verbatim(hop)))
    return found, tuple(settled)


def _rule(attributes: Attributes, mappings: Mappings) -> StopRule:
    unknown = [
        Text("activity {code}", code=c)
        for c in attributes.activities
        if c not in mappings.activities
    ]
    noted = [(Code.UNKNOWN_CODE, name) for name in (*unknown, *attributes.unknown)]
    effects = {mappings.activities.get(code) for code in attributes.activities}
    allowed = Access.ON_REQUEST if "request" in effects else Access.REGULAR
    only = effects & {"pickup_only", "dropoff_only"}
    mode = None
    if attributes.train_type in ("1", ""):
        if traffic := mappings.traffic_types.get(attributes.traffic_type):
            mode = Mode.BUS if traffic.mode and attributes.replacement_bus else traffic.mode
        else:
            noted.append(
                (
                    Code.UNKNOWN_TRAFFIC_TYPE,
                    Text("traffic type {traffic_type}", traffic_type=attributes.traffic_type),
                )
            )
    return StopRule(
        attributes=attributes,
        calls=bool(effects & _CALLING) and effects.isdisjoint(("no_call", "operational")),
        may_change=(bool(effects) or attributes.stands) and "no_call" not in effects,
        pickup=Access.NONE if only == {"dropoff_only"} else allowed,
        dropoff=Access.NONE if only == {"pickup_only"} else allowed,
        leaves_early="leave_early" in effects,
        mode=mode,
        noted=tuple(noted),
    )


def _filled(points: Itinerary, noted: list[ItineraryFinding]) -> tuple[Attributes, ...]:
    """Fill in a missing traffic type or operator from the point before, as both are optional."""
    traffic = next((t.traffic_type for t in points.attributes if t.traffic_type), _STOPPING_TRAIN)
    operator = next((t.operator for t in points.attributes if t.operator), "")
    filled = []
    for attributes in points.attributes:
        traffic, operator = attributes.traffic_type or traffic, attributes.operator or operator
        filled.append(attributes._replace(traffic_type=traffic, operator=operator))
    for location, attributes in zip(points.locations[:-1], points.attributes, strict=False):
        if not (location.abroad or (attributes.traffic_type and attributes.operator)):
            element = "ResponsibleRU" if attributes.traffic_type else "TrafficType"
            noted.append(
                (
                    Code.VALUE_GUESSED,
                    Text("{name} has no {element}", name=location.name, element=element),
                )
            )
            break
    return tuple(filled)


def without(journeys: list[Calls], sections: Sequence[Section]) -> list[Calls]:
    """What is left of the journeys when every hop that overlaps a section is removed."""
    if not sections:
        return [calls for calls in journeys if len(calls) > 1]
    left: list[Calls] = []
    for calls in journeys:
        start = 0
        for index, (a, b) in enumerate(pairwise(calls), 1):
            if any(a < last and first < b for first, last in sections):
                left.append(calls[start:index])
                start = index
        left.append(calls[start:])
    return [calls for calls in left if len(calls) > 1]


def placed_calls(stopping: StoppingPattern, calls: Calls, placed: Container[str]) -> list[Calls]:
    """The journey without its unplaced calls. It breaks where they hide a change of vehicle."""
    if all(map(placed.__contains__, map(stopping.codes.__getitem__, calls))):
        return [calls]
    journeys: list[list[int]] = [[]]
    for index, point in enumerate(calls):
        if stopping.codes[point] in placed:
            journeys[-1].append(point)
        elif index and stopping.rules[point].mode is not stopping.rules[calls[index - 1]].mode:
            journeys.append([])
    return [tuple(points) for points in journeys if len(points) > 1]
