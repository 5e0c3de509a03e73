"""A journey is cut into legs at a call where the mode, line label, category or operator changes.

A border never cuts. A hop over it takes line, category and operator from its Czech part, and a
hop abroad from the neighbouring Czech hop. A change of train number never cuts either.
"""

from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from cis2gtfs.base.language import Text
from cis2gtfs.czptt.messages import HOME, Attributes
from cis2gtfs.findings import Code
from cis2gtfs.model import Mode, Operator
from cis2gtfs.reference.mappings import Category, Line, Mappings
from cis2gtfs.timetable.calls.stopping import Calls, ItineraryFinding, StoppingPattern


class Branding(NamedTuple):
    line: Line | None
    category: Category
    operator: Operator


class _Described(NamedTuple):
    branding: Branding
    # Equal where passengers see no change.
    seen: tuple[str, str, str]
    noted: tuple[ItineraryFinding, ...]


class Leg(NamedTuple):
    """A leg runs from one call of its journey to a later one. Both count within the journey."""

    first: int
    last: int
    mode: Mode
    branding: Branding


class Cutter:
    def __init__(self, mappings: Mappings) -> None:
        self._describe = cache(lambda rule: _describe(rule.attributes, mappings))

    def cut(
        self, stopping: StoppingPattern, calls: Calls, noted: list[ItineraryFinding]
    ) -> list[Leg]:
        legs: list[Leg] = []
        previous = None
        rules, end = stopping.rules.__getitem__, 0
        modes = [rule.mode for rule in map(rules, calls[:-1])]
        described = map(self._describe, map(rules, _describing_points(stopping, calls)))
        for (mode, (branding, seen, unknown)), hops in groupby(zip(modes, described, strict=True)):
            start, end = end, end + len(list(hops))
            assert mode
            if (mode, seen) != previous:
                legs.append(Leg(start, end, mode, branding))
                noted += unknown
                previous = mode, seen
                continue
            kept = legs[-1].branding
            # Two codes with one label: either direction must choose the same one.
            if branding is not kept and branding.line and kept.line and branding.line < kept.line:
                kept = branding
            legs[-1] = Leg(legs[-1].first, end, mode, kept)
        return legs


def _describing_points(stopping: StoppingPattern, calls: Calls) -> Calls:
    """For each hop, choose the point that gives it its line, category and operator."""
    if min(stopping.codes).startswith(HOME) and max(stopping.codes).startswith(HOME):
        return calls[:-1]
    abroad = [not code.startswith(HOME) for code in stopping.codes]
    czech = [
        next((p for p in range(a, b) if not (abroad[p] or abroad[p + 1])), None)
        for a, b in pairwise(calls)
    ]
    touched = [p for p in range(calls[0], calls[-1]) if not abroad[p]]
    current = next((p for p in (*czech, *touched) if p is not None), calls[0])
    points = []
    for point in czech:
        current = current if point is None else point
        points.append(current)
    return tuple(points)


def _describe(attributes: Attributes, mappings: Mappings) -> _Described:
    noted = []
    line = None
    if attributes.line not in ("", "0"):
        line = mappings.lines.get(attributes.line, Line(attributes.line))
        if not line.label:
            noted.append((Code.UNKNOWN_LINE, Text("line {line}", line=attributes.line)))
    category = mappings.categories.get(attributes.category)
    if category is None:
        category = mappings.category_labelled(
            mappings.traffic_types[attributes.traffic_type].category
        )
        if attributes.category:
            noted.append(
                (Code.UNKNOWN_CODE, Text("category {category}", category=attributes.category))
            )
    operator = mappings.operator(attributes.operator)
    if attributes.operator not in mappings.operators:
        noted.append(
            (
                Code.UNKNOWN_OPERATOR,
                Text("operator {operator}", operator=attributes.operator or Text("not given")),
            )
        )
    label = (line.label or f"code {line.code}") if line else ""
    seen = label, category.label, operator.id
    return _Described(Branding(line, category, operator), seen, tuple(noted))
