"""Where passengers board and alight, and between which calls they may ride.

A point's attributes describe the departure from it. A hop is public when every point from its
first call up to, not including, its second carries passengers. A hop that is not public, or
that touches a closed section, ends the run.
"""

from collections.abc import Container, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from cis2gtfs.czptt.messages import Location, Points, Traits
from cis2gtfs.findings import Code
from cis2gtfs.model import Access, Mode
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.changes import Section

Remark = tuple[Code, str]
_CALLING = {"call", "pickup_only", "dropoff_only", "request"}
# What a path is taken to be when none of its points says.
_STOPPING_TRAIN = "11"


class Conduct(NamedTuple):
    """What a point's codes mean."""

    calls: bool
    pickup: Access
    dropoff: Access
    leaves_early: bool
    mode: Mode | None  # Of the departure. None: no passengers.
    remarks: tuple[Remark, ...]


# The indexes of the points at which an unbroken run of hops calls.
Run = tuple[int, ...]


class Outline(NamedTuple):
    """A course as passengers meet it."""

    locations: tuple[Location, ...]
    traits: tuple[Traits, ...]
    conduct: tuple[Conduct, ...]
    runs: list[Run]
    remarks: list[Remark]
    # Why the path cannot be published; empty if it can.
    fault: str


class Outliner:
    def __init__(self, mappings: Mappings) -> None:
        self._conduct = cache(lambda traits: _conduct(traits, mappings))

    def outline(self, points: Points) -> Outline:
        locations, traits = points.locations, points.traits
        remarks: list[Remark] = []
        if not all(t.traffic_type and t.operator for t in traits[:-1]):
            traits = _filled(points, remarks)
        conduct = tuple(map(self._conduct, traits))
        remarks += [remark for point in conduct[:-1] for remark in point.remarks]
        remarks += [r for r in conduct[-1].remarks if r[0] is not Code.UNKNOWN_TRAFFIC_TYPE]
        calls = [index for index, point in enumerate(conduct) if point.calls]
        fault = ""
        for index in points.untimed:
            if index in calls:
                calls.remove(index)
                detail = f"its call at {locations[index].name or locations[index].code} has no time"
                if locations[index].abroad:
                    remarks.append((Code.CALL_WITHOUT_TIME, detail))
                else:
                    fault = fault or detail
        private = [(i, i + 1) for i, point in enumerate(conduct[:-1]) if point.mode is None]
        return Outline(locations, traits, conduct, without([tuple(calls)], private), remarks, fault)


def _conduct(traits: Traits, mappings: Mappings) -> Conduct:
    unknown = [f"activity {c}" for c in traits.activities if c not in mappings.activities]
    remarks = [(Code.UNKNOWN_CODE, name) for name in (*unknown, *traits.unknown)]
    effects = {mappings.activities.get(code) for code in traits.activities}
    allowed = Access.ON_REQUEST if "request" in effects else Access.REGULAR
    only = effects & {"pickup_only", "dropoff_only"}
    mode = None
    if traits.train_type in ("1", ""):
        if traffic := mappings.traffic_types.get(traits.traffic_type):
            mode = Mode.BUS if traffic.mode and traits.replacement_bus else traffic.mode
        else:
            remarks.append((Code.UNKNOWN_TRAFFIC_TYPE, f"traffic type {traits.traffic_type}"))
    return Conduct(
        calls=bool(effects & _CALLING) and "no_call" not in effects,
        pickup=Access.NONE if only == {"dropoff_only"} else allowed,
        dropoff=Access.NONE if only == {"pickup_only"} else allowed,
        leaves_early="leave_early" in effects,
        mode=mode,
        remarks=tuple(remarks),
    )


def _filled(points: Points, remarks: list[Remark]) -> tuple[Traits, ...]:
    """Both values are optional. A point without one goes on as the point before it."""
    traffic = next((t.traffic_type for t in points.traits if t.traffic_type), _STOPPING_TRAIN)
    operator = next((t.operator for t in points.traits if t.operator), "")
    filled = []
    for traits in points.traits:
        traffic, operator = traits.traffic_type or traffic, traits.operator or operator
        filled.append(traits._replace(traffic_type=traffic, operator=operator))
    for location, traits in zip(points.locations[:-1], points.traits, strict=False):
        if not (location.abroad or (traits.traffic_type and traits.operator)):
            element = "ResponsibleRU" if traits.traffic_type else "TrafficType"
            remarks.append((Code.VALUE_GUESSED, f"{location.name} has no {element}"))
            break
    return tuple(filled)


def without(runs: list[Run], sections: Sequence[Section]) -> list[Run]:
    """What is left of the runs when every hop that overlaps a section is removed."""
    if not sections:
        return [run for run in runs if len(run) > 1]
    left: list[Run] = []
    for run in runs:
        start = 0
        for index, (a, b) in enumerate(pairwise(run), 1):
            if any(a < last and first < b for first, last in sections):
                left.append(run[start:index])
                start = index
        left.append(run[start:])
    return [run for run in left if len(run) > 1]


def placed_runs(outline: Outline, run: Run, placed: Container[str]) -> list[Run]:
    """The run without its unplaced calls. It breaks where that would hide a change of vehicle."""
    if all(outline.locations[point].code in placed for point in run):
        return [run]
    runs: list[list[int]] = [[]]
    for index, point in enumerate(run):
        if outline.locations[point].code in placed:
            runs[-1].append(point)
        elif index and outline.conduct[point].mode is not outline.conduct[run[index - 1]].mode:
            runs.append([])
    return [tuple(points) for points in runs if len(points) > 1]
