"""The stations that a feed's journeys call at, and the walks between those within 500 m."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from cis2gtfs.model import Journey, Station, Stop, TariffArea, Walk
from cis2gtfs.timetable.places.stations import Stations

# A walk is longer than the straight line, and is made with luggage.
_WALK_METRES_PER_MINUTE = 55
_WALK_LEAST_MINUTES = 3


def served_stations(
    journeys: Iterable[Journey], stations: Stations, fare_zones: Mapping[str, TariffArea]
) -> dict[str, Station]:
    """The stations by id, each with just the stops that the journeys use."""
    uses = {(trip.pattern, trip.features.areas) for journey in journeys for trip in journey.trips}
    # These two are by the code of the station.
    stops: dict[str, dict[str, Stop]] = defaultdict(dict)
    areas: dict[str, set[TariffArea]] = defaultdict(set)
    for pattern, sections in uses:
        codes = [stations.station_code(stop.location) for stop in pattern.stops]
        for code, stop in zip(codes, pattern.stops, strict=True):
            stops[code][stop.id] = stop
        for area, first, last in sections:
            for code in () if area.ring else codes[first : last + 1]:
                areas[code].add(area)
    served = {}
    for code in sorted(stops):
        details = stations.details(code)
        fare_zone = details.fare_zone if details.sets_fare_zone else fare_zones.get(code)
        if fare_zone:
            areas[code].add(fare_zone)
        served[stations.station_id(code)] = Station(
            id=stations.station_id(code),
            code=code,
            public_code=details.stop_code,
            name=stations.names[code],
            position=stations.positions[code],
            estimated=code in stations.estimated,
            stops=tuple(sorted(stops[code].values())),
            areas=tuple(sorted(areas[code])),
            fare_zone=fare_zone,
            wheelchair=details.wheelchair,
        )
    return served


def walks_between(served: Mapping[str, Station], stations: Stations) -> tuple[Walk, ...]:
    """The walks between those stations, and within those whose time to change is known."""
    distances: dict[tuple[str, str], int] = {}
    for first, second, metres in stations.neighbours:
        a, b = stations.station_id(first), stations.station_id(second)
        if a != b and a in served and b in served:
            distances[a, b] = distances[b, a] = max(metres, distances.get((a, b), 0))
    walks = [Walk(a, b, metres, _seconds_for(metres)) for (a, b), metres in distances.items()]
    for station in served.values():
        if (seconds := stations.details(station.code).transfer_seconds) is not None:
            walks.append(Walk(station.id, station.id, 0, seconds))
    return tuple(sorted(walks))


def _seconds_for(metres: int) -> int:
    return 60 * max(_WALK_LEAST_MINUTES, math.ceil(metres / _WALK_METRES_PER_MINUTE))
