"""A train's line bends gently towards a stop that lies too far from the mapped track.

Consumers distrust or drop a shape that misses a stop: the canonical validator from 100 m, and
OpenTripPlanner from 150 m. The stop is where passengers must go, so it is the line that moves.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.track.sections import measured

_NEAR_METRES = 90
# The bend starts this many times its own width before the stop, so it turns by 15° at most.
_LENGTH_PER_WIDTH = 6
_SHORTEST_METRES = 150
# The points that are added on each side of the stop to make the bend smooth.
_STEPS = 4


class Line(NamedTuple):
    points: Sequence[Position]
    # The distance of each point from the first.
    metres: Sequence[int]
    # The index in `points` of each location that the train passes.
    locations: Sequence[int]


class _Bend(NamedTuple):
    # Distances along the line: where the bend starts, where the stop is, and where it ends.
    start: float
    middle: int
    end: float
    # How far the line moves at the stop, in degrees.
    north: float
    east: float

    def share(self, at: float) -> float:
        """How much of the move applies at that distance: 1 at the stop, and 0 outside the bend."""
        if at == self.middle:
            return 1
        if not self.start < at < self.end:
            return 0
        edge = self.start if at < self.middle else self.end
        return (1 - math.cos(math.pi * (at - edge) / (self.middle - edge))) / 2


def near_its_stops(line: Line, stops: Mapping[int, Position]) -> Line:
    """Bend the line where it misses a stop. `stops` is keyed by the index in `line.locations`."""
    if not (bends := _bends(line, stops)):
        return line
    by_distance: dict[float, Position] = dict(zip(line.metres, line.points, strict=True))
    for bend in bends:
        for edge in bend.start, bend.end:
            for step in range(_STEPS):
                at = edge + (bend.middle - edge) * step / _STEPS
                if _distance_to_a_point(line, at) > _SHORTEST_METRES / _STEPS / 2:
                    by_distance.setdefault(round(at), _position_at(line, at))
    distances = sorted(by_distance)
    points = [by_distance[at] for at in distances]
    for bend in bends:
        for index in range(bisect_left(distances, bend.start), bisect_right(distances, bend.end)):
            (lat, lon), share = points[index], bend.share(distances[index])
            points[index] = Position.rounded(lat + share * bend.north, lon + share * bend.east)
    locations = [bisect_left(distances, line.metres[index]) for index in line.locations]
    return Line(points, measured(points).metres, locations)


def _bends(line: Line, stops: Mapping[int, Position]) -> list[_Bend]:
    """A bend never reaches past the neighbouring stops, so it cannot move the line off those."""
    order = sorted(stops)
    along = [0, *(line.metres[line.locations[index]] for index in order), line.metres[-1]]
    bends = []
    for index, before, middle, after in zip(order, along, along[1:], along[2:], strict=False):
        stop, point = stops[index], line.points[line.locations[index]]
        if (gap := metres(stop, point)) > _NEAR_METRES:
            width = gap - _NEAR_METRES
            length = max(_LENGTH_PER_WIDTH * width, _SHORTEST_METRES)
            north, east = ((to - at) * width / gap for to, at in zip(stop, point, strict=True))
            start, end = max(middle - length, before), min(middle + length, after)
            bends.append(_Bend(start, middle, end, north, east))
    return bends


def _distance_to_a_point(line: Line, at: float) -> float:
    index = bisect_left(line.metres, at)
    return min(abs(along - at) for along in line.metres[max(index - 1, 0) : index + 1])


def _position_at(line: Line, at: float) -> Position:
    after = bisect_left(line.metres, at)
    start, end = line.metres[after - 1 : after + 1]
    return line.points[after - 1].towards(line.points[after], (at - start) / (end - start))
