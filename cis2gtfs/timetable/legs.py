"""A run is cut into legs at a call where the mode, line label, category or operator changes.

A border never cuts. A hop over it takes line, category and operator from its Czech part, and a
hop abroad from the neighbouring Czech hop. A change of train number never cuts either.
"""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

from cis2gtfs.czptt.messages import Traits
from cis2gtfs.findings import Code
from cis2gtfs.model import Mode, Operator
from cis2gtfs.reference.mappings import Category, Line, Mappings
from cis2gtfs.timetable.calls import Outline, Remark, Run


class Branding(NamedTuple):
    line: Line | None
    category: Category
    operator: Operator


class _Described(NamedTuple):
    branding: Branding
    # Equal where passengers see no change.
    look: tuple[str, str, str]
    remarks: tuple[Remark, ...]


class Cut(NamedTuple):
    """A leg, from one call of its run to a later one."""

    first: int
    last: int
    mode: Mode
    branding: Branding


class Cutter:
    def __init__(self, mappings: Mappings) -> None:
        self._describe = cache(lambda traits: _describe(traits, mappings))

    def cut(self, outline: Outline, run: Run, remarks: list[Remark]) -> list[Cut]:
        cuts: list[Cut] = []
        previous = None
        for hop, point in enumerate(_describing_points(outline, run)):
            branding, look, unknown = self._describe(outline.traits[point])
            mode = outline.conduct[run[hop]].mode
            assert mode
            if (mode, look) != previous:
                cuts.append(Cut(hop, hop + 1, mode, branding))
                remarks += unknown
                previous = mode, look
                continue
            kept = cuts[-1].branding
            # Two codes with one label: either direction must choose the same one.
            if branding is not kept and branding.line and kept.line and branding.line < kept.line:
                kept = branding
            cuts[-1] = Cut(cuts[-1].first, hop + 1, mode, kept)
        return cuts


def _describing_points(outline: Outline, run: Run) -> Run:
    """For each hop, the point whose attributes name it."""
    abroad = [location.abroad for location in outline.locations]
    if not any(abroad):
        return run[:-1]
    czech = [
        next((p for p in range(a, b) if not (abroad[p] or abroad[p + 1])), None)
        for a, b in pairwise(run)
    ]
    touched = [p for p in range(run[0], run[-1]) if not abroad[p]]
    current = next((p for p in (*czech, *touched) if p is not None), run[0])
    points = []
    for point in czech:
        current = current if point is None else point
        points.append(current)
    return tuple(points)


def _describe(traits: Traits, mappings: Mappings) -> _Described:
    remarks = []
    line = None
    if traits.line not in ("", "0"):
        line = mappings.lines.get(traits.line, Line(traits.line))
        if not line.label:
            remarks.append((Code.UNKNOWN_LINE, f"line {traits.line}"))
    category = mappings.categories.get(traits.category)
    if category is None:
        category = mappings.category_labelled(mappings.traffic_types[traits.traffic_type].category)
        if traits.category:
            remarks.append((Code.UNKNOWN_CODE, f"category {traits.category}"))
    operator = mappings.operator(traits.operator)
    if traits.operator not in mappings.operators:
        remarks.append((Code.UNKNOWN_OPERATOR, f"operator {traits.operator or 'not given'}"))
    label = (line.label or f"code {line.code}") if line else ""
    look = label, category.label, operator.id
    return _Described(Branding(line, category, operator), look, tuple(remarks))
