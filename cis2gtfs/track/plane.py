"""Lines in any of the accepted coordinates to metres on one plane, and back."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import Proj

from cis2gtfs.base.geo import krovak
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.findings import Code, Findings
from cis2gtfs.reference.coordinates import in_europe, in_sjtsk
from cis2gtfs.reference.geojson import RailLines, not_a_network

# A row of x and y for each vertex.
Vertices = NDArray[np.float64]
# From the middle of the country. What lies further is a fault in the file.
_FURTHEST_METRES = 3e6


@cache
def _projection() -> Proj:
    return Proj(proj="tmerc", lat_0=50, lon_0=15.5, ellps="WGS84")


def to_plane(lon_lat: Vertices) -> Vertices:
    # pyproj warns of an array with one item, but not of a list.
    return np.column_stack(_projection()(*lon_lat.T.tolist()))


def to_lon_lat(vertices: Vertices) -> Vertices:
    return np.column_stack(_projection()(vertices[:, 0], vertices[:, 1], inverse=True))


def on_the_plane(found: RailLines, path: Path, findings: Findings) -> list[Vertices]:
    lines = [line for line in map(_vertices, found.lines) if line is not None]
    if not lines:
        raise not_a_network(path, Text("none of its lines has two pairs of coordinates"))
    vertices = np.concatenate(lines)
    x, y = map(float, np.median(vertices, axis=0))
    if in_europe(x, y):
        findings.add(Code.AXES_SWAPPED, Text("latitude comes first in its lines"), str(path))
        vertices = vertices[:, ::-1]
    elif in_sjtsk(*sorted((abs(x), abs(y)))):
        vertices = np.column_stack(krovak().transform(*-np.sort(np.abs(vertices)).T))
    elif not in_europe(y, x):
        raise not_a_network(
            path, Text("its lines lie at {x:g}, {y:g}, which is not in Europe", x=x, y=y)
        )
    lines = np.split(to_plane(vertices), np.cumsum([len(line) for line in lines[:-1]], dtype=int))
    lines = [line for line in lines if np.abs(line).max() < _FURTHEST_METRES]
    if found.code_page:
        detail = Text("read as {code_page}", code_page=found.code_page)
        findings.add(Code.ENCODING_GUESSED, detail, str(path))
    passed_over = found.passed_over.copy()
    passed_over[Text("line without usable coordinates")] = len(found.lines) - len(lines)
    for kind in sorted(passed_over.elements()):
        findings.add(
            Code.FEATURE_PASSED_OVER, kind if isinstance(kind, Text) else verbatim(kind), str(path)
        )
    return lines


def _vertices(written: Any) -> Vertices | None:
    try:
        line = np.array([vertex[:2] for vertex in written], dtype=float)
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    return line if len(line) > 1 and line.shape[1:] == (2,) and np.isfinite(line).all() else None
