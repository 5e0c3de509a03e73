"""Stops, and which of our stations a stop of another feed may be at."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import product
from typing import NamedTuple

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.text import key
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.merge.references import Tables, rows_of

NEAR_METRES = 500
# Two feeds may put a large station at its two ends, or at its building and in its village.
_NAMESAKE_METRES = 2000
# The side of a square in which stations are looked up. In Europe it is longer than any reach.
_SQUARE_DEGREES = 0.05
_STATION, BOARDING_AREA = "1", "4"


class Stop(NamedTuple):
    id: str
    # The number of its row in stops.
    row: int
    name: str
    location_type: str
    parent: str
    zone: str
    position: Position | None

    @property
    def is_station(self) -> bool:
        return self.location_type == _STATION

    @property
    def station(self) -> str:
        """A stop without a parent stands for its station."""
        return self.parent or self.id


def read_stops(tables: Tables) -> dict[str, Stop]:
    axes = "stop_lat", "stop_lon"
    columns = "stop_id", "stop_name", "location_type", "parent_station", "zone_id", *axes
    rows = rows_of(tables, "stops", *columns).with_row_index()
    rows = rows.with_columns(pl.col(axes).cast(pl.Float64, strict=False).fill_null(math.nan))
    known = set(rows["stop_id"])
    return {
        stop: Stop(
            id=stop,
            row=row,
            name=name,
            location_type=kind,
            parent=parent if parent in known else "",
            zone=zone,
            position=Position.if_possible(lat, lon),
        )
        for row, stop, name, kind, parent, zone, lat, lon in rows.iter_rows()
    }


def _square(position: Position) -> tuple[int, int]:
    return int(position.lat // _SQUARE_DEGREES), int(position.lon // _SQUARE_DEGREES)


def stations_near(theirs: Iterable[Stop], ours: Iterable[Stop]) -> Mapping[str, list[str]]:
    """For each of their stops, the stations of our stops that are near it, the nearest first."""
    squares: dict[tuple[int, int], list[tuple[Position, Stop]]] = defaultdict(list)
    for stop in ours:
        if stop.position:
            squares[_square(stop.position)].append((stop.position, stop))
    found = {}
    for stop in theirs:
        if not stop.position:
            continue
        north, east = _square(stop.position)
        near = sorted(
            (distance, other.station)
            for square in product(range(north - 1, north + 2), range(east - 1, east + 2))
            for position, other in squares.get(square, ())
            if (distance := metres(stop.position, position)) <= NEAR_METRES
            or (distance <= _NAMESAKE_METRES and key(stop.name) == key(other.name))
        )
        if near:
            found[stop.id] = list(dict.fromkeys(station for _, station in near))
    return found
