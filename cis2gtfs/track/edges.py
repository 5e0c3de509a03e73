"""Lines, however a map cut them, to edges: the track from one junction or end to the next.

Lines meet at a shared vertex, or where one ends beside another. Where they only cross is a bridge.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from cis2gtfs.track.plane import Vertices

# A loose end this close to another line joins it.
_GAP_METRES = 30
Lines = NDArray[np.object_]


def edges_of(lines: Sequence[Vertices]) -> Lines:
    """The result's order does not depend on the order of the lines in the file."""
    return _merged(_with_loose_ends_joined(_merged(lines)))


def places(vertices: Vertices) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """A number for each vertex, equal for those at one place, and how many each place has."""
    _, numbers, counts = np.unique(
        vertices[:, 0] + 1j * vertices[:, 1], return_inverse=True, return_counts=True
    )
    return numbers, counts


def along(vertices: Vertices) -> NDArray[np.float64]:
    """The distance of each vertex from the first."""
    return np.concatenate(([0], np.hypot(*np.diff(vertices, axis=0).T).cumsum()))


def _merged(lines: Sequence[Vertices]) -> Lines:
    vertices = np.concatenate([np.empty((0, 2)), *lines]).round(1)
    line = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    place, _ = places(vertices)
    # Each step is known by its first vertex. One that is drawn twice counts once.
    steps = np.flatnonzero((line[:-1] == line[1:]) & (place[:-1] != place[1:]))
    if not len(steps):
        return np.empty(0, dtype=object)
    ends = np.sort(np.column_stack((place[steps], place[steps + 1])))
    first = np.sort(np.unique(ends[:, 0] * len(place) + ends[:, 1], return_index=True)[1])
    steps, meeting = steps[first], np.bincount(ends[first].ravel())
    starts = np.flatnonzero((np.diff(steps, prepend=-2) != 1) | (meeting[place[steps]] != 2))
    stops = np.append(starts[1:], len(steps))
    chosen = np.insert(steps, stops, steps[stops - 1] + 1)
    pieces = shapely.linestrings(
        vertices[chosen], indices=np.repeat(np.arange(len(starts)), stops - starts + 1)
    )
    whole = shapely.normalize(shapely.line_merge(shapely.multilinestrings(np.asarray(pieces))))
    return np.asarray(shapely.get_parts(whole), dtype=object)


def _with_loose_ends_joined(edges: Lines) -> list[Vertices]:
    lines = [shapely.get_coordinates(edge) for edge in edges]
    ends = np.array([line[[0, -1]] for line in lines]).reshape(-1, 2)
    place, meeting = places(ends)
    loose = np.flatnonzero(meeting[place] == 1)
    points = np.asarray(shapely.points(ends[loose]), dtype=object)
    which, near = shapely.STRtree(edges).query(points, "dwithin", _GAP_METRES)
    gaps = shapely.distance(points[which], edges[near])
    joints: dict[int, int] = {}
    for _, point, other in sorted(zip(gaps.tolist(), which.tolist(), near.tolist(), strict=True)):
        if other != loose[point] // 2:
            joints.setdefault(point, other)
    bridges, cuts = [], dict[int, list[tuple[float, float, float]]]()
    for point, other in joints.items():
        metres = edges[other].project(points[point])
        x, y = shapely.get_coordinates(edges[other].interpolate(metres))[0]
        cuts.setdefault(other, []).append((metres, x, y))
        bridges.append(np.array([ends[loose[point]], (x, y)]))
    for other, cut_at in cuts.items():
        new = np.array(sorted(cut_at))
        at = np.searchsorted(along(lines[other]), new[:, 0]).clip(1, len(lines[other]) - 1)
        lines[other] = np.insert(lines[other], at, new[:, 1:], axis=0)
    return lines + bridges
