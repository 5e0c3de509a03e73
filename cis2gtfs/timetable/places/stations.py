"""Locations to stations and their stops.

Locations with one name within 500 m are one station. Its code is the lowest of those that the
annual plan calls at, and a location that only a change brings joins it. Trains and buses call
at separate stops of a station. Validators warn of two stops on one point, so in GTFS each kind
of stop stands a few metres from its location, whichever other stops there are.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cis2gtfs.base.geo import METRES_PER_DEGREE, Position, metres
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import slug
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Mode, Stop
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.names import same_name
from cis2gtfs.timetable.places.details import StationDetails, details_of_stations
from cis2gtfs.timetable.places.placing import TWIN_METRES, Placement

_NO_DETAILS = StationDetails()
_STOP_SUFFIXES = {Mode.RAIL: "train", Mode.BUS: "bus", Mode.BOAT: "boat"}
APART_METRES = 3
_METRES_EAST = {Mode.RAIL: 0, Mode.BUS: APART_METRES, Mode.BOAT: -APART_METRES}


class Neighbours(NamedTuple):
    """Two locations with calls that lie within 500 m. The first has the lower code."""

    first: str
    second: str
    metres: int


class Stations(NamedTuple):
    # These four are by the code of a location.
    names: Mapping[str, str]
    planned_names: Mapping[str, str]
    positions: Mapping[str, Position]
    estimated: set[str]
    neighbours: list[Neighbours]
    # For a location that is part of another's station, the code of that station.
    twins: Mapping[str, str]
    # By the code of a station.
    details_by_code: Mapping[str, StationDetails]

    def station_code(self, code: str) -> str:
        return self.twins.get(code, code)

    def station_id(self, code: str) -> str:
        return self.details(code).stop_id or self.station_code(code)

    def name(self, code: str) -> str:
        return self.names.get(self.station_code(code), "")

    def planned_name(self, code: str) -> str:
        """A route is named after this, so that it keeps its name when a station is renamed."""
        return self.planned_names.get(self.station_code(code)) or self.name(code)

    def details(self, code: str) -> StationDetails:
        return self.details_by_code.get(self.station_code(code), _NO_DETAILS)

    def position(self, code: str, mode: Mode) -> Position:
        if mode is Mode.BUS and (bus_position := self.details(code).bus_position):
            return bus_position
        return self.positions[code]

    def stop(self, code: str, mode: Mode, track: str) -> Stop:
        start = code
        if chosen_id := self.details(code).stop_id:
            start = f"{chosen_id}_{code}" if code in self.twins else chosen_id
        return Stop(
            id=f"{start}_{_STOP_SUFFIXES[mode]}" + (f"_{slug(track)}" if track else ""),
            location=code,
            station_id=self.station_id(code),
            name=self.name(code),
            position=self.position(code, mode),
            aside=self._aside(code, mode),
            mode=mode,
            track=track,
            directions=self.details(code).bus_stop,
        )

    def _aside(self, code: str, mode: Mode) -> tuple[int, int]:
        position, station = self.position(code, mode), self.station_code(code)
        east = _METRES_EAST[mode] if position == self.positions[code] else 0
        on_its_twin = station != code and position == self.position(station, mode)
        return -2 * APART_METRES if on_its_twin else 0, east


def make_stations(
    placement: Placement,
    mappings: Mappings,
    findings: Findings,
    keep_unplaced: bool,
) -> Stations:
    positions, estimated = placement.positions, placement.estimated
    if keep_unplaced:
        positions = positions | dict.fromkeys(placement.unplaced, Position(0, 0))
        estimated |= placement.unplaced
    exact = (placement.called.keys() & positions.keys()) - estimated
    neighbours = _neighbours({code: positions[code] for code in exact})
    twins = _twins(neighbours, placement, findings)
    details = details_of_stations(mappings, twins, placement.called, positions, findings)
    return Stations(
        placement.names, placement.planned_names, positions, estimated, neighbours, twins, details
    )


def _neighbours(positions: Mapping[str, Position]) -> list[Neighbours]:
    reach = TWIN_METRES / METRES_PER_DEGREE
    northwards = sorted((position, code) for code, position in positions.items())
    found = []
    for index, (here, code) in enumerate(northwards):
        for later in range(index + 1, len(northwards)):
            there, other = northwards[later]
            if there.lat - here.lat > reach:
                break
            if (distance := metres(here, there)) <= TWIN_METRES:
                found.append(Neighbours(min(code, other), max(code, other), round(distance)))
    return sorted(found)


def _twins(
    neighbours: Iterable[Neighbours], placement: Placement, findings: Findings
) -> dict[str, str]:
    names, twins = placement.names | placement.planned_names, dict[str, str]()
    pairs = (sorted((placement.called[code], code) for code in pair[:2]) for pair in neighbours)
    for (_, first), (_, second) in sorted(pairs):
        if same_name(names[first], names[second]) and second not in twins:
            twins[second] = twins.get(first, first)
            detail = Text("{b} is part of {a} {name}", b=second, a=first, name=names[first])
            findings.add(Code.STATIONS_MERGED, detail)
    return twins
