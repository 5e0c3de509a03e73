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
        # The locations whose buses stop somewhere else, and where.
        self._bus_stops = {
            code: position
            for code in stations.positions
            if (position := stations.details(code).bus_position)
        }

    def through(self, codes: Iterable[str], mode: Mode) -> Shape:
        positions = self._stations.positions
        placed = tuple([code for code in codes if code in positions])
        by_bus_stops = mode is Mode.BUS and not self._bus_stops.keys().isdisjoint(placed)
        return self._made(placed, by_bus_stops)

    def _shape(self, codes: tuple[str, ...], by_bus_stops: bool) -> Shape:
        positions, moved = self._stations.positions, self._bus_stops if by_bus_stops else {}
        points = tuple([moved.get(code) or positions[code] for code in codes])
        steps = [self._metres(here, there) for here, there in pairwise(points)]
        return Shape(
            id=digest(" ".join(codes)) + ("_bus" if by_bus_stops else ""),
            locations=codes,
            points=points,
            metres=tuple(accumulate(steps, initial=0)),
        )


def _step_metres(here: Position, there: Position) -> int:
    """A step is at least a metre, as consumers need distances that grow."""
    return max(round(metres(here, there)), 1)
