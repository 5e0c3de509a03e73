"""The stations that a feed's journeys call at, and the walks between those within 500 m."""

import math
from collections.abc import Container, Iterable, Mapping

from cis2gtfs.model import Journey, Station, Stop, Walk, Zone
from cis2gtfs.timetable.places.stations import Stations

# A walk is longer than the straight line, and is made with luggage.
_WALK_METRES_PER_MINUTE = 55
_WALK_LEAST_MINUTES = 3


def served_stations(
    journeys: Iterable[Journey], stations: Stations, fare_zones: Mapping[str, Zone]
) -> dict[str, Station]:
    """The stations by id, each with just the stops that the journeys use."""
    uses = {(trip.pattern, trip.features.zones) for journey in journeys for trip in journey.trips}
    stops: dict[str, dict[str, Stop]] = {}
    zones: dict[str, set[Zone]] = {}
    for pattern, sections in uses:
        for stop in pattern.stops:
            stops.setdefault(stop.station_id, {})[stop.id] = stop
        for zone, first, last in sections:
            for stop in () if zone.ring else pattern.stops[first : last + 1]:
                zones.setdefault(stop.station_id, set()).add(zone)
    for code, zone in fare_zones.items():
        zones.setdefault(code, set()).add(zone)
    return {
        code: Station(
            id=code,
            name=stations.names[code],
            position=stations.positions[code],
            estimated=code in stations.estimated,
            stops=tuple(sorted(stops[code].values())),
            zones=tuple(sorted(zones.get(code, ()))),
            wheelchair=stations.details(code).wheelchair,
        )
        for code in sorted(stops)
    }


def walks_between(served: Container[str], stations: Stations) -> tuple[Walk, ...]:
    """The walks between those stations, and within those whose time to change is known."""
    distances: dict[tuple[str, str], int] = {}
    for first, second, metres in stations.neighbours:
        a, b = stations.station_code(first), stations.station_code(second)
        if a != b and a in served and b in served:
            distances[a, b] = distances[b, a] = max(metres, distances.get((a, b), 0))
    walks = [Walk(a, b, metres, _seconds_for(metres)) for (a, b), metres in distances.items()]
    for code, details in stations.details_by_code.items():
        if code in served and details.transfer_seconds is not None:
            walks.append(Walk(code, code, 0, details.transfer_seconds))
    return tuple(sorted(walks))


def _seconds_for(metres: int) -> int:
    return 60 * max(_WALK_LEAST_MINUTES, math.ceil(metres / _WALK_METRES_PER_MINUTE))
