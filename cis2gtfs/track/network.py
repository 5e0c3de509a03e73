"""The edges as a graph in which a sharp turn costs, and the shortest ways over it.

Edge n is run forwards as arc 2n, and backwards as arc 2n + 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from cis2gtfs.track.edges import along, edges_of, places
from cis2gtfs.track.plane import Vertices

# What reversing at a junction costs. A turn costs from nothing to that between the two angles.
REVERSAL_METRES = 2500
_TURN_DEGREES = 45, 135
# An edge's heading at its end is taken over this much of it.
_HEADING_METRES = 60
# The nearest edge is often the wrong one, so those up to this much further are tried too.
_FURTHER_METRES = 400
_MOST_EDGES = 10
Costs = NDArray[np.float64]


class Candidates(NamedTuple):
    """Where a location may be on the track. Each is followed by its twin that faces back."""

    arcs: NDArray[np.intp]
    # From the start of the arc, and to the location.
    metres: Costs
    gaps: Costs


class Ways(NamedTuple):
    """The cheapest from each candidate of one location (a row) to each of another (a column)."""

    start: Candidates
    end: Candidates
    costs: Costs
    # The arcs that were searched, and for each row the index of the one before each.
    arcs: NDArray[np.intp]
    before: NDArray[np.int32]


class Network:
    def __init__(self, lines: Sequence[Vertices]) -> None:
        self._edges = edges = edges_of(lines)
        self._index = shapely.STRtree(edges)
        self._vertices = [shapely.get_coordinates(edge) for edge in edges]
        self._along = [along(vertices) for vertices in self._vertices]
        self._lengths = np.repeat([metres[-1] for metres in self._along], 2)
        self._graph = self._turns()

    def _turns(self) -> csr_array:
        """Going on from one arc to the next costs the turn and the length of the second."""
        starts = np.array([vertices[[0, -1]] for vertices in self._vertices]).reshape(-1, 2)
        inward = np.tile([_HEADING_METRES, -_HEADING_METRES], len(self._edges))
        ahead = shapely.line_interpolate_point(np.repeat(self._edges, 2), inward)
        heading = np.degrees(np.arctan2(*(shapely.get_coordinates(ahead) - starts).T))
        arcs, (place, meeting) = np.arange(len(starts)), places(starts)
        leaving = csr_array((np.ones(len(arcs)), (arcs, place)), shape=(len(arcs), len(meeting)))
        back, onward = (leaving @ leaving.T).nonzero()
        turn = np.abs((heading[onward] - heading[back]) % 360 - 180)
        costs = np.interp(turn, _TURN_DEGREES, (0, REVERSAL_METRES)) + self._lengths[onward]
        ends = (back ^ 1).astype(np.int32), onward.astype(np.int32)
        return csr_array((costs, ends), shape=(len(arcs), len(arcs)))

    def candidates(self, x: float, y: float, reach: float) -> Candidates:
        point = shapely.Point(x, y)
        near = self._index.query(point, "dwithin", reach)
        gaps = shapely.distance(self._edges[near], point)
        best = np.lexsort((near, gaps))[:_MOST_EDGES]
        best = best[gaps[best] <= gaps.min(initial=reach) + _FURTHER_METRES]
        edges = near[best]
        metres = shapely.line_locate_point(self._edges[edges], point)
        return Candidates(
            _both_ways(edges),
            np.column_stack((metres, self._lengths[2 * edges] - metres)).ravel(),
            np.repeat(gaps[best], 2),
        )

    def ways(self, start: Candidates, end: Candidates, box: Sequence[float], most: float) -> Ways:
        """Find the cheapest ways within the box. A way that costs more than `most` is infinite."""
        inside = self._index.query(shapely.box(box[0], box[1], box[2], box[3]))
        arcs = _both_ways(np.unique(np.concatenate((inside, start.arcs // 2, end.arcs // 2))))
        rows, columns = np.searchsorted(arcs, start.arcs), np.searchsorted(arcs, end.arcs)
        graph = self._graph[arcs][:, arcs]
        between, before = dijkstra(graph, indices=rows, return_predecessors=True)
        costs = (
            between[:, columns]
            + (self._lengths[start.arcs] - start.metres)[:, None]
            - (self._lengths[end.arcs] - end.metres)
        )
        return Ways(
            start, end, np.where((costs < -0.01) | (costs > most), np.inf, costs), arcs, before
        )

    def line(self, ways: Ways, row: int, column: int) -> Vertices:
        """The track of one of the ways."""
        arc, until = int(np.searchsorted(ways.arcs, ways.end.arcs[column])), ways.end.metres[column]
        pieces = []
        while (previous := int(ways.before[row, arc])) >= 0:
            pieces.append(self._piece(ways.arcs[arc], 0, until))
            arc, until = previous, self._lengths[ways.arcs[previous]]
        pieces.append(self._piece(ways.arcs[arc], ways.start.metres[row], until))
        return np.concatenate(pieces[::-1])

    def _piece(self, arc: int, start: float, end: float) -> Vertices:
        vertices, metres = self._vertices[arc // 2], self._along[arc // 2]
        if arc % 2:
            vertices, metres = vertices[::-1], metres[-1] - metres[::-1]
        at = np.concatenate(([start], metres[(metres > start) & (metres < end)], [end]))
        return np.column_stack([np.interp(at, metres, axis) for axis in vertices.T])


def _both_ways(edges: NDArray[np.intp]) -> NDArray[np.intp]:
    return np.column_stack((2 * edges, 2 * edges + 1)).ravel()
