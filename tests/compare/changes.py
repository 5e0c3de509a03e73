"""Each kind of change, on a train of its own, with what a passenger then finds."""

from typing import NamedTuple

from tests.support.messages import at, cancellation, path

DAY, JUNE = "2026-06-03", "2026-06-01..2026-06-30"
_WAY = "A :00, B :10/:11, C :20/:21, D :30/:31, E :40"


class Kind(NamedTuple):
    hour: int
    base: str
    changes: list
    # For a ride such as "AE", the minute of arrival, or None if the train does not make it.
    arrivals: dict


def _points(way, hour, through):
    """A star marks a point that is left by bus. A through train changes its line at C."""
    return [
        at(
            name[0],
            times.replace(":", f"{hour:02}:"),
            bus=1 if "*" in name else None,
            line=2 if through and name[0] in "CDEF" else 1,
        )
        for name, times in map(str.split, way.split(", "))
    ]


def _kind(hour, change, arrivals, through=False):
    core, number = f"TRAIN{hour}", 100 + hour
    base = path(_points(_WAY, hour, through), JUNE, core, number=number)
    if len(change) > 2:
        changed = path(
            _points(change, hour, through), DAY, f"NEW{hour}", replaces=core, number=number
        )
    else:
        changed = cancellation(DAY, core, tuple(change))
    return Kind(hour, base, [changed], arrivals)


_DESCRIBED = {
    "cancelled": ("", {"AE": None}),
    "retimed": ("A :05, B :15/:16, C :25/:26, D :35/:36, E :45", {"AE": 45}),
    "cut short": ("CE", {"AC": 20, "AD": None, "CD": None}),
    "stops skipped, and quicker": ("A :00, C :08/:09, E :20", {"AE": 20, "AB": None}),
    "a stop added": ("A :00, B :10/:11, X :15, D :30/:31, E :40", {"AX": 15, "XE": 40, "AE": 40}),
    "extended": ("A :00, B :10/:11, C :20/:21, D :30/:31, E :40/:41, F :50", {"AF": 50}),
    "a bus on a section": ("A :00, B* :10/:15, C* :25, D :35/:40, E :50", {"AE": 50, "BC": 25}),
    "a bus all the way": ("A* :00, B* :15, E :55", {"AE": 55, "AB": 15}),
    "first leg cancelled": ("AC", {"CE": 40, "AB": None, "BD": None}, True),
    "second leg cancelled": ("CE", {"AC": 20, "CD": None, "BD": None}, True),
    "through train cancelled": ("", {"AB": None, "DE": None}, True),
    "through train retimed": ("A :05, B :15/:16, C :25/:26, D :35/:36, E :45", {"AE": 45}, True),
    "first leg a bus": ("A* :00, B* :10, C :18/:21, D :30/:31, E :40", {"CE": 40, "AE": 40}, True),
    "second leg a bus": (
        "A :00, B :10/:11, C* :20/:25, E :55",
        {"AC": 20, "CE": 55, "AE": 55},
        True,
    ),
    "second leg alone, and earlier": ("C :02, D :12/:13, E :22", {"CE": 22, "AB": None}, True),
    "junction skipped": ("A :00, B :10/:11, D :28/:29, E :38", {"AE": 38, "AC": None}, True),
    "bus before the junction": (
        "A* :00, B :08/:11, C :20/:21, D* :30/:35, E :50",
        {"BD": 30, "AE": 50},
        True,
    ),
    "a gap across the junction": ("BD", {"AB": 10, "DE": 40, "AE": None, "BC": None}, True),
}
KINDS = {name: _kind(hour, *about) for hour, (name, about) in enumerate(_DESCRIBED.items(), 5)}
# This late train keeps every station in both feeds.
_LAST = path([at(name, f"23:5{n}") for n, name in enumerate("ABCDXEF")], JUNE, "LAST", number=9)
BASE = [_LAST, *(kind.base for kind in KINDS.values())]
