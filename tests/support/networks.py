"""Made-up rail networks for the made-up stations, and shapes as a map would show them."""

import json
import math
from itertools import pairwise

from tests.support.messages import POSITIONS

_EAST, _NORTH = 71_696, 111_229  # Metres per degree at 50° N on the WGS 84 ellipsoid.


def near(station, east=0, north=0):
    """Longitude and latitude, so many metres from a station."""
    lat, lon = POSITIONS[station]
    return [round(lon + east / _EAST, 6), round(lat + north / _NORTH, 6)]


def length(line):
    return sum(math.hypot((a[0] - b[0]) * _EAST, (a[1] - b[1]) * _NORTH) for a, b in pairwise(line))


def feature(coordinates, kind="LineString", **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*lines, **members):
    features = [line if isinstance(line, dict) else feature(line) for line in lines]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


# It bends north between A and B, and south between B and C.
CURVY = [near("A"), near("A", 2500, 800), near("B"), near("B", 2500, -600), near("C")]


def shape(result, trip=None):
    shape_id = (trip or result.trips[0])["shape_id"]
    rows = (row for row in result.gtfs.tables["shapes"] if row["shape_id"] == shape_id)
    return [[float(row["shape_pt_lon"]), float(row["shape_pt_lat"])] for row in rows]


def same_line(found, expected):
    return len(found) == len(expected) and all(
        length(pair) < 3 for pair in zip(found, expected, strict=True)
    )
