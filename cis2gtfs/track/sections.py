"""What the routing is asked and what it answers. Neither needs its libraries."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from cis2gtfs.base.geo import Position, ellipsoid
from cis2gtfs.findings import Findings
from cis2gtfs.model import Credit


class Waypoint(NamedTuple):
    position: Position
    abroad: bool
    # The running time from the one before.
    seconds: int


class DrawnSection(NamedTuple):
    points: tuple[Position, ...]
    # From the first point. Each step is a metre at least: consumers need distances that grow.
    metres: tuple[int, ...]
    # Why it is a straight line; empty if it is on the track.
    fault: str


class Routed(NamedTuple):
    # For each sequence of waypoints.
    sections: list[list[DrawnSection]]
    credit: Credit | None
    findings: Findings


def measured(points: Sequence[Position], fault: str = "") -> DrawnSection:
    steps = ellipsoid().line_lengths([p.lon for p in points], [p.lat for p in points])
    exact = map(round, accumulate(steps))
    metres = accumulate(exact, lambda before, metres: max(before + 1, metres), initial=0)
    return DrawnSection(tuple(points), tuple(metres), fault)
