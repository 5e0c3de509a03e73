"""A journey is cut into legs at a call where the mode, line label, category or operator changes.

A border never cuts. A hop over it takes line, category and operator from its Czech part, and a
hop abroad from the neighbouring Czech hop. A change of train number never cuts either.

For example, a train leaves A and B as line S1 and C as line S2, and a bus takes over at D:

    hops    A-B     B-C     C-D     D-E
            S1      S1      S2      S2 by bus
    legs    A-B-C           C-D     D-E
"""

from collections.abc import Sequence
from functools import cache, partial
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from cis2gtfs.base.language import Text
from cis2gtfs.czptt.messages import HOME, Attributes
from cis2gtfs.findings import Code
from cis2gtfs.model import Mode, Operator
from cis2gtfs.reference.mappings import Category, Line, Mappings
from cis2gtfs.timetable.calls.deferred import ItineraryFinding
from cis2gtfs.timetable.calls.stopping import Calls, StoppingPattern


class Branding(NamedTuple):
    line: Line | None
    category: Category
    operator: Operator


class _Hop(NamedTuple):
    mode: Mode
    branding: Branding
    # Equal where passengers see no change.
    seen: tuple[Mode, str, str, str]
    deferred: tuple[ItineraryFinding, ...]


class Leg(NamedTuple):
    """A leg runs from one call of its journey to a later one. Both count within the journey."""

    first: int
    last: int
    mode: Mode
    branding: Branding


class LegCutter:
    def __init__(self, mappings: Mappings) -> None:
        self._describe = cache(partial(_describe, mappings))
        self._at_home = cache(_at_home)

    def cut(
        self, stopping: StoppingPattern, calls: Calls, deferred: list[ItineraryFinding]
    ) -> list[Leg]:
        attributes, rules = stopping.attributes, stopping.rules
        points = _describing_points(self._at_home(stopping.codes), calls)
        hops = [
            self._describe(attributes[point], rules[call].mode)
            for call, point in zip(calls[:-1], points, strict=True)
        ]
        legs, first = [], 0
        for _, group in groupby(hops, attrgetter("seen")):
            of_leg = list(group)
            # Where two codes have one label, either direction must choose the same one.
            chosen = min(of_leg, key=lambda hop: hop.branding.line or ())
            last = first + len(of_leg)
            legs.append(Leg(first=first, last=last, mode=chosen.mode, branding=chosen.branding))
            deferred += of_leg[0].deferred
            first = last
        return legs


def _at_home(codes: Sequence[str]) -> list[bool]:
    return [code.startswith(HOME) for code in codes]


def _describing_points(at_home: Sequence[bool], calls: Calls) -> Sequence[int]:
    """For each hop, choose the point that gives it its line, category and operator."""
    if all(at_home):
        return calls[:-1]
    # For each hop, the first point from which it runs within Czechia, if it ever does.
    czech = [
        next((point for point in range(start, end) if at_home[point] and at_home[point + 1]), None)
        for start, end in pairwise(calls)
    ]
    candidates = [point for point in czech if point is not None]
    candidates += [point for point in range(calls[0], calls[-1]) if at_home[point]]
    current = candidates[0] if candidates else calls[0]
    points = []
    for point in czech:
        if point is not None:
            current = point
        points.append(current)
    return points


def _describe(mappings: Mappings, attributes: Attributes, mode: Mode) -> _Hop:
    deferred = []
    line = None
    if attributes.line not in ("", "0"):
        line = mappings.lines.get(attributes.line, Line(attributes.line))
        if not line.label:
            deferred.append((Code.UNKNOWN_LINE, Text("line {line}", line=attributes.line)))
    category = mappings.categories.get(attributes.category)
    if category is None:
        usual = mappings.traffic_types[attributes.traffic_type].category
        category = mappings.category_labelled(usual)
        if attributes.category:
            detail = Text("category {category}", category=attributes.category)
            deferred.append((Code.UNKNOWN_CODE, detail))
    operator = mappings.operator(attributes.operator)
    if not mappings.has_name(attributes.operator):
        detail = Text("operator {operator}", operator=attributes.operator or Text("not given"))
        deferred.append((Code.UNKNOWN_OPERATOR, detail))
    label = (line.label or f"code {line.code}") if line else ""
    seen = mode, label, category.label, operator.id
    return _Hop(mode, Branding(line, category, operator), seen, tuple(deferred))
