"""A leg's shape, which runs through every placed point of its way."""

from collections.abc import Iterable
from functools import cache
from itertools import accumulate, pairwise

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.text import digest
from cis2gtfs.model import Mode, Shape
from cis2gtfs.timetable.places.stations import Stations


class Shapes:
    """Makes shapes. Legs through the same points get the same object."""

    def __init__(self, stations: Stations) -> None:
        self._stations = stations
        self._made = cache(self._shape)
        self._metres = cache(_step_metres)

    def through(self, codes: Iterable[str], mode: Mode) -> Shape:
        stations = self._stations
        placed = tuple([code for code in codes if code in stations.positions])
        moved = mode is Mode.BUS and any(stations.details(code).bus_position for code in placed)
        return self._made(placed, Mode.BUS if moved else Mode.RAIL)

    def _shape(self, codes: tuple[str, ...], positions_of: Mode) -> Shape:
        points = tuple([self._stations.position(code, positions_of) for code in codes])
        steps = [self._metres(here, there) for here, there in pairwise(points)]
        return Shape(
            id=digest(" ".join(codes)) + ("_bus" if positions_of is Mode.BUS else ""),
            locations=codes,
            points=points,
            metres=tuple(accumulate(steps, initial=0)),
        )


def _step_metres(here: Position, there: Position) -> int:
    """A step is at least a metre, as consumers need distances that grow."""
    return max(round(metres(here, there)), 1)
