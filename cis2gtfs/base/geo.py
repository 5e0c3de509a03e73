"""Positions on the WGS 84 ellipsoid. pyproj is imported on first use, as it loads slowly."""

import math
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pyproj import Geod, Transformer

# The length of a degree of latitude in Czechia, which serves for short distances.
METRES_PER_DEGREE = 111_200


class Position(NamedTuple):
    lat: float
    lon: float

    @staticmethod
    def rounded(lat: float, lon: float) -> "Position":
        return Position(round(lat, 6), round(lon, 6))

    @staticmethod
    def if_possible(lat: float, lon: float) -> "Position | None":
        return Position(lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None

    def roughly_to(self, other: "Position") -> float:
        """The metres to a position that is not far, without the loading of pyproj."""
        eastwards = (other.lon - self.lon) * math.cos(math.radians(self.lat))
        return math.hypot(other.lat - self.lat, eastwards) * METRES_PER_DEGREE

    def moved(self, north: float, east: float) -> "Position":
        """The position a few metres away."""
        eastwards = METRES_PER_DEGREE * math.cos(math.radians(self.lat))
        return Position.rounded(self.lat + north / METRES_PER_DEGREE, self.lon + east / eastwards)

    def towards(self, other: "Position", share: float) -> "Position":
        """The position at that share of the straight way from this one to the other."""
        return Position.rounded(*(a + (b - a) * share for a, b in zip(self, other, strict=True)))


@cache
def ellipsoid() -> "Geod":
    from pyproj import Geod

    return Geod(ellps="WGS84")


@cache
def krovak() -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(5514, 4326, always_xy=True)


def metres(a: Position, b: Position) -> float:
    return float(ellipsoid().inv(a.lon, a.lat, b.lon, b.lat)[2])


def from_sjtsk(easting: float, northing: float) -> Position:
    """Convert a position from S-JTSK (EPSG:5514), in which both values are negative."""
    lon, lat = krovak().transform(easting, northing)
    return Position.rounded(lat, lon)
