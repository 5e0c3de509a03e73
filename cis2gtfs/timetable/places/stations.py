"""Locations to stations and their stops.

Locations with one name within 500 m are one station, under the lowest code. Other stations that
close get a walking transfer. Trains and buses call at separate stops of a station.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import slug
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Journey, Mode, Station, Stop, Walk, Zone
from cis2gtfs.reference.mappings import StationDetails
from cis2gtfs.reference.names import same_name
from cis2gtfs.timetable.places.placing import TWIN_METRES, Placement

_METRES_PER_DEGREE = 110_000
# A walk is longer than the straight line, and is made with luggage.
_WALK_METRES_PER_MINUTE = 55
_WALK_LEAST_MINUTES = 3
# A bus may stop in the village, but one further off than this is a typing error.
_BUS_STOP_METRES = 5000
_NO_DETAILS = StationDetails()
_STOP_SUFFIXES = {Mode.RAIL: "train", Mode.BUS: "bus", Mode.BOAT: "boat"}


class Stations:
    def __init__(
        self,
        placement: Placement,
        details: Mapping[str, StationDetails],
        findings: Findings,
        keep_unplaced: bool,
    ) -> None:
        names, called, positions, estimated = (
            placement.names,
            placement.called,
            placement.positions,
            placement.estimated,
        )
        if keep_unplaced:
            positions = positions | dict.fromkeys(placement.unplaced, Position(0, 0))
            estimated = estimated | placement.unplaced
        self.positions = positions
        self.stops: dict[str, Stop] = {}
        self._names = names
        self._estimated = estimated
        exact = [code for code in called if code in positions and code not in estimated]
        self._close = sorted(_close_pairs({code: positions[code] for code in exact}))
        self._station_of: dict[str, str] = {}
        for a, b, _ in self._close:
            if same_name(names[a], names[b]) and b not in self._station_of:
                self._station_of[b] = self.station_id(a)
                findings.add(
                    Code.STATIONS_MERGED, Text("{b} is part of {a} {name}", b=b, a=a, name=names[a])
                )

        self._details: dict[str, StationDetails] = {}
        for code, own in sorted(details.items(), reverse=True):
            if code not in positions:
                findings.add(
                    Code.UNKNOWN_CODE, Text("station {code} in station_details", code=code)
                )
                continue
            if own.bus_position and metres(own.bus_position, positions[code]) > _BUS_STOP_METRES:
                detail = Text(
                    "the bus stop of {code} is over {bus_stop_metres:,} m from its station",
                    code=code,
                    bus_stop_metres=_BUS_STOP_METRES,
                )
                findings.add(Code.STATION_ROW_SKIPPED, detail, "station_details")
                own = own._replace(bus_position=None)
            self._details[self.station_id(code)] = own

        # The locations whose buses stop somewhere else.
        self.with_bus_position = {code for code in positions if self.details(code).bus_position}

    def details(self, code: str) -> StationDetails:
        return self._details.get(self.station_id(code), _NO_DETAILS)

    def position(self, code: str, mode: Mode) -> Position:
        return (mode is Mode.BUS and self.details(code).bus_position) or self.positions[code]

    def station_id(self, code: str) -> str:
        return self._station_of.get(code, code)

    def name(self, code: str) -> str:
        return self._names.get(self.station_id(code), "")

    def stop(self, code: str, mode: Mode, track: str) -> str:
        """The id of a stop, which exists from now on."""
        stop_id = f"{code}_{_STOP_SUFFIXES[mode]}" + (f"_{slug(track)}" if track else "")
        if stop_id not in self.stops:
            self.stops[stop_id] = Stop(
                stop_id,
                self.station_id(code),
                self.position(code, mode),
                mode,
                track,
                directions=self.details(code).bus_stop,
            )
        return stop_id

    def handover_stop(self, stop_id: str) -> str:
        """The id of a twin of that stop, which exists from now on."""
        twin = f"{stop_id}_handover"
        self.stops[twin] = self.stops[stop_id]._replace(id=twin, for_handover=True)
        return twin

    def stations(self, journeys: Iterable[Journey]) -> dict[str, Station]:
        """The stations at which the journeys call, by id, with just the stops that they use."""
        uses = {(t.pattern, id(t.features)): t for journey in journeys for t in journey.trips}
        in_zone: dict[Zone, set[str]] = {}
        used: set[str] = set()
        for trip in uses.values():
            used.update(trip.pattern.stops)
            for zone, first, last in trip.features.zones:
                in_zone.setdefault(zone, set()).update(trip.pattern.stops[first : last + 1])
        stops: dict[str, list[Stop]] = {}
        for stop_id in sorted(used):
            stops.setdefault(self.stops[stop_id].station_id, []).append(self.stops[stop_id])
        zones: dict[str, set[Zone]] = {}
        for zone, stop_ids in in_zone.items():
            for stop_id in stop_ids:
                zones.setdefault(self.stops[stop_id].station_id, set()).add(zone)
        return {
            code: Station(
                code,
                self._names[code],
                self.positions[code],
                code in self._estimated,
                tuple(stops[code]),
                tuple(sorted(zones.get(code, ()))),
                self.details(code).wheelchair,
            )
            for code in sorted(stops)
        }

    def walks(self, stations: Collection[str]) -> tuple[Walk, ...]:
        distances: dict[tuple[str, str], int] = {}
        for first, second, distance in self._close:
            a, b = self.station_id(first), self.station_id(second)
            if a != b and a in stations and b in stations:
                distances[a, b] = distances[b, a] = max(distance, distances.get((a, b), 0))
        between = (
            Walk(a, b, d, 60 * max(_WALK_LEAST_MINUTES, math.ceil(d / _WALK_METRES_PER_MINUTE)))
            for (a, b), d in distances.items()
        )
        within = (
            Walk(code, code, 0, own.transfer_seconds)
            for code, own in self._details.items()
            if code in stations and own.transfer_seconds is not None
        )
        return tuple(sorted((*between, *within)))


def _close_pairs(positions: Mapping[str, Position]) -> Iterator[tuple[str, str, int]]:
    """The pairs within 500 m, the lower code first."""
    reach = TWIN_METRES / _METRES_PER_DEGREE
    ordered = sorted((position, code) for code, position in positions.items())
    for index, (here, code) in enumerate(ordered):
        for later in range(index + 1, len(ordered)):
            there, other = ordered[later]
            if there.lat - here.lat > reach:
                break
            if abs(there.lon - here.lon) < 4 * reach and (d := metres(here, there)) <= TWIN_METRES:
                yield min(code, other), max(code, other), round(d)
