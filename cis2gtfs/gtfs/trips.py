"""trips.txt, stop_times.txt and shapes.txt, the bulk of a feed. Ids never need quoting."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from cis2gtfs.gtfs.rows import FLAGS, quoted
from cis2gtfs.model import Access, Journey, Pattern

TRIPS = (
    "route_id,service_id,trip_id,trip_headsign,trip_short_name,direction_id,block_id,shape_id,"
    "wheelchair_accessible,bikes_allowed,cars_allowed"
)
STOP_TIMES = (
    "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type,"
    "shape_dist_traveled,stop_headsign"
)
SHAPES = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence,shape_dist_traveled"
_RULES = {(a, b): f"{a:d},{b:d}" for a in Access for b in Access}


def trips(journeys: Sequence[Journey], blocks: Mapping[str, str], drawn: bool) -> Iterator[str]:
    service_id = cache(lambda days: days.id)
    for journey in journeys:
        service = service_id(journey.days)
        for trip in journey.trips:
            block = blocks.get(trip.id, "")
            shape = trip.pattern.shape.id if drawn else ""
            wheelchair, bicycles, cars, _, _ = trip.features
            yield (
                f"{trip.route.id},{service},{trip.id},{quoted(trip.headsign)},"
                f"{quoted(trip.short_name)},{trip.direction},{block},{shape},"
                f"{FLAGS[wheelchair]},{FLAGS[bicycles]},{FLAGS[cars]}\n"
            )


def clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _template(pattern: Pattern, drawn: bool) -> str:
    """A pattern's rows, with @ for the trip and %s for each time."""
    ends = map(_RULES.__getitem__, zip(pattern.pickups, pattern.dropoffs, strict=True))
    calls = zip(pattern.stops, ends, pattern.metres, strict=True)
    return "".join(
        [
            f"@,%s,%s,{stop.id},{sequence},{rules},{metres if drawn else ''},\n"
            for sequence, (stop, rules, metres) in enumerate(calls, 1)
        ]
    )


def stop_times(journeys: Sequence[Journey], drawn: bool) -> Iterator[str]:
    written, template = cache(clock), cache(_template)
    for journey in journeys:
        for trip in journey.trips:
            times = tuple(map(written, trip.times))
            rows = (template(trip.pattern, drawn) % times).replace("@", trip.id)
            # A headsign at the last call tells that the train runs on from there.
            yield f"{rows[:-1]}{quoted(trip.headsign)}\n" if trip.pattern.runs_on else rows


def shapes(journeys: Sequence[Journey]) -> Iterator[str]:
    place = cache(lambda position: f"{position.lat},{position.lon}")
    used = {trip.pattern.shape for journey in journeys for trip in journey.trips}
    for shape in sorted(used, key=lambda shape: shape.id):
        points = enumerate(zip(map(place, shape.points), shape.metres, strict=True), 1)
        yield "".join([f"{shape.id},{at},{sequence},{m}\n" for sequence, (at, m) in points])
