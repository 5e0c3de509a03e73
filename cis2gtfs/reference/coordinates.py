"""A pair of coordinates, in any spelling of WGS 84 or S-JTSK, to a position."""

import re

from cis2gtfs.base.geo import Position, from_sjtsk
from cis2gtfs.base.language import Text

# Europe. The two ranges do not overlap, which is how swapped axes are noticed.
_LATITUDES = 35, 72
_LONGITUDES = -11, 35
_EASTINGS = 400_000, 930_000
_NORTHINGS = 900_000, 1_300_000

_SPELLINGS = str.maketrans(
    {"º": "°", "˚": "°", "′": "'", "’": "'", "´": "'", "″": '"', "”": '"', "“": '"', "−": "-"}
)
_PART = r"(\d*(?:[.,]\d*)?)"
# Older registers leave out zeros: N50°'51,578" and E14°26',57".
_ANGLE = re.compile(rf"""[NE]?([+-]?){_PART}(?:°{_PART}(?:'{_PART}(?:"|'')?)?)?[NE]?""", re.ASCII)
_SCIENTIFIC = re.compile(r"[+-]?\d([.,]\d+)?E\+?0?\d", re.ASCII)
_GROUPED = re.compile(r"[+-]?\d{1,3}([.,'])\d{3}(?:(?:\1\d{3})+(?:(?!\1)[.,]\d+)?|(?!\1)[.,]\d+)")


def _number(written: str) -> float:
    text = "".join(written.translate(_SPELLINGS).upper().split())
    if text in ("", "-"):
        return 0
    if _SCIENTIFIC.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    match = _ANGLE.fullmatch(text)
    if not match or not (any(match.groups()[1:]) or "°" in text):
        raise ValueError(Text("'{written}' is not a coordinate", written=written))
    whole, minutes, seconds = (float("0" + part.replace(",", ".")) for part in match.groups("")[1:])
    if minutes >= 60 or seconds > 60:
        raise ValueError(Text("'{written}' has more than 60 minutes or seconds", written=written))
    return (whole + minutes / 60 + seconds / 3600) * (-1 if match[1] == "-" else 1)


def _within(value: float, bounds: tuple[int, int]) -> bool:
    return bounds[0] <= value <= bounds[1]


def in_europe(lat: float, lon: float) -> bool:
    return _within(lat, _LATITUDES) and _within(lon, _LONGITUDES)


def in_sjtsk(easting: float, northing: float) -> bool:
    """Whether two coordinates, given without their signs, lie within the S-JTSK grid."""
    return _within(easting, _EASTINGS) and _within(northing, _NORTHINGS)


def read_position(first: str, second: str) -> tuple[Position, bool] | None:
    """The position, and whether longitude came first. None for blanks or 0,0.

    Raises ValueError. S-JTSK axes are told by range, since their headings swap between editions.
    """
    a, b = _number(first), _number(second)
    if not (a or b):
        return None
    if not (a and b):
        raise ValueError(Text("one of its two coordinates is missing"))
    for lat, lon, swapped in (a, b, False), (b, a, True):
        if in_europe(lat, lon):
            return Position.rounded(lat, lon), swapped
    easting, northing = sorted((abs(a), abs(b)))
    if in_sjtsk(easting, northing):
        return from_sjtsk(-easting, -northing), False
    raise ValueError(
        Text(
            "'{first}', '{second}' is neither a WGS 84 position in Europe nor S-JTSK",
            first=first,
            second=second,
        )
    )
