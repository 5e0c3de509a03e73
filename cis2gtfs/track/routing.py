"""A train's way over the network.

Each pair of consecutive points is searched once, between all their candidates. A train then takes
the candidates that make its whole way cheapest, so its direction carries through every point.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from cis2gtfs.base.geo import Position
from cis2gtfs.base.language import Text
from cis2gtfs.findings import Findings
from cis2gtfs.reference.geojson import not_a_network, read_lines
from cis2gtfs.track.edges import along
from cis2gtfs.track.network import REVERSAL_METRES, Candidates, Costs, Network, Ways
from cis2gtfs.track.plane import Vertices, on_the_plane, to_lon_lat, to_plane
from cis2gtfs.track.sections import DrawnSection, Routed, Waypoint, measured

# How far a point may be from its track. Abroad, the nearest track may be where the map ends.
_REACH_METRES, _REACH_ABROAD_METRES = 1000, 150
# No way is longer than this speed allows, with some slack for rounded times.
_METRES_PER_SECOND, _SLACK_METRES = 160 / 3.6, 1500
_TOLERANCE_METRES = 5
# Costs, in metres of track: of a metre from a point to its candidate, of reversing at a point, and
# of a section that is not on the track.
_PER_METRE_OFF, _REVERSING, _STRAIGHT = 3, 500, 1e7
_OFF_NETWORK = Text("one of its ends is not near any track")
_NO_WAY = Text("no track joins its ends, or the way is too long for its running time")


def route(path: Path, trains: Iterable[Sequence[Waypoint]]) -> Routed:
    findings, found = Findings(), read_lines(path)
    credit, lines = found.credit, on_the_plane(found, path, findings)
    del found
    if not any(along(line)[-1] >= 1 for line in lines):
        raise not_a_network(path, Text("none of its lines has a length"))
    router = _Router(Network(lines))
    return Routed([router.sections(waypoints) for waypoints in trains], credit, findings)


def _longest(seconds: int) -> float:
    return _SLACK_METRES + seconds * _METRES_PER_SECOND


class _Router:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._xy = cache(lambda at: to_plane(np.array([[at.lon, at.lat]]))[0])
        self._candidates = cache(self._find_candidates)
        self._ways = cache(self._find_ways)
        self._step = cache(self._take_step)
        self._on_track = cache(self._draw)
        self._straight = cache(lambda start, end, fault: measured((start, end), fault))

    def sections(self, waypoints: Sequence[Waypoint]) -> list[DrawnSection]:
        # A section starts at the point before it, whose own running time is of no concern.
        pairs = [(a._replace(seconds=0), b) for a, b in pairwise(waypoints)]
        costs, choices = tuple(self._offsets(pairs[0][0]).tolist()), []
        for pair in pairs:
            costs, choice = self._step(*pair, costs)
            choices.append(choice)
        state, found = costs.index(min(costs)), list[DrawnSection | str]()
        for pair, choice in zip(reversed(pairs), reversed(choices), strict=True):
            arrived, left = choice[state]
            found.append(self._on_track(*pair, left, state))
            state = arrived
        found.reverse()
        # A straight line goes from where the track ends to where it starts again.
        ends = [waypoint.position for waypoint in waypoints]
        for index, section in enumerate(found):
            if not isinstance(section, str):
                ends[index : index + 2] = section.points[0], section.points[-1]
        return [
            self._straight(*span, section) if isinstance(section, str) else section
            for section, span in zip(found, pairwise(ends), strict=True)
        ]

    def _find_candidates(self, position: Position, abroad: bool) -> Candidates:
        x, y = self._xy(position)
        return self._network.candidates(x, y, _REACH_ABROAD_METRES if abroad else _REACH_METRES)

    def _offsets(self, point: Waypoint) -> Costs:
        """The cost of each candidate. A point off the network has a pair that leads nowhere."""
        gaps = self._candidates(*point[:2]).gaps
        return _PER_METRE_OFF * gaps if len(gaps) else np.zeros(2)

    def _find_ways(self, a: Waypoint, b: Waypoint) -> Ways | None:
        start, end = self._candidates(*a[:2]), self._candidates(*b[:2])
        if not (len(start.arcs) and len(end.arcs)):
            return None
        middle, longest = (self._xy(a.position) + self._xy(b.position)) / 2, _longest(b.seconds)
        box = *(middle - longest / 2 - _REACH_METRES), *(middle + longest / 2 + _REACH_METRES)
        return self._network.ways(start, end, box, longest + REVERSAL_METRES)

    def _either_way(self, a: Waypoint, b: Waypoint) -> tuple[Ways | None, bool]:
        """Search between two points once for both directions.

        The flag in the result is True if the search went from `b` to `a`.
        """
        if a.position <= b.position:
            return self._ways(a, b), False
        return self._ways(b._replace(seconds=0), a._replace(seconds=b.seconds)), True

    def _take_step(
        self, a: Waypoint, b: Waypoint, costs: tuple[float, ...]
    ) -> tuple[tuple[float, ...], list[tuple[int, int]]]:
        """The cost of each candidate of `b`, and those of `a` at which its way arrived and left."""
        step_costs, offsets, twins = np.array(costs), self._offsets(b), np.arange(len(costs)) ^ 1
        arrived = np.where(step_costs[twins] + _REVERSING < step_costs, twins, twins ^ 1)
        ways, backwards = self._either_way(a, b)
        between = np.full((len(step_costs), len(offsets)), _STRAIGHT)
        if ways:
            found = ways.costs.T[twins][:, np.arange(len(offsets)) ^ 1] if backwards else ways.costs
            between = np.minimum(between, found)
        total = np.minimum(step_costs, step_costs[twins] + _REVERSING)[:, None] + between + offsets
        left, best = total.argmin(axis=0), total.min(axis=0)
        choice = zip(arrived[left].tolist(), left.tolist(), strict=True)
        return tuple((best - best.min()).round().tolist()), list(choice)

    def _draw(self, a: Waypoint, b: Waypoint, left: int, reached: int) -> DrawnSection | str:
        """Or why it cannot be."""
        ways, backwards = self._either_way(a, b)
        row, column = (reached ^ 1, left ^ 1) if backwards else (left, reached)
        if not ways:
            return _OFF_NETWORK
        if np.isinf(ways.costs[row, column]):
            return _NO_WAY
        line = self._network.line(ways, row, column)
        if along(line)[-1] > _longest(b.seconds):
            return _NO_WAY
        points = [Position.rounded(lat, lon) for lon, lat in to_lon_lat(_simplified(line)).tolist()]
        return measured(points[::-1] if backwards else points)


def _simplified(line: Vertices) -> Vertices:
    simple = shapely.simplify(shapely.LineString(line), _TOLERANCE_METRES, preserve_topology=False)
    return line[[0, -1]] if simple.is_empty else shapely.get_coordinates(simple)
