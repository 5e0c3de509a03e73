"""A headsign is the journey's last call, or the destination abroad if the train goes on there."""

from collections.abc import Iterable, Sequence

from cis2gtfs.base.days import union
from cis2gtfs.base.ordering import topological
from cis2gtfs.czptt.messages import Location
from cis2gtfs.model import Journey, Link
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.names import without_mark
from cis2gtfs.timetable.calls.stopping import Calls, Section, StoppingPattern
from cis2gtfs.timetable.places.stations import Stations


def runs_from_the_start(stopping: StoppingPattern, calls: Calls, closed: Sequence[Section]) -> bool:
    return all(p.mode for p in stopping.rules[: calls[0]]) and all(a >= calls[0] for a, _ in closed)


def runs_to_the_end(stopping: StoppingPattern, calls: Calls, closed: Sequence[Section]) -> bool:
    """Whether passengers may stay aboard from the journey's last call to the path's last point."""
    last = calls[-1]
    return all(p.mode for p in stopping.rules[last:-1]) and all(b <= last for _, b in closed)


def is_beyond(end: Location, path_codes: Sequence[str]) -> bool:
    """Whether an end of the train is abroad, and is not where that part of its path is."""
    return end.abroad and end.code not in path_codes


def _end_name(
    stopping: StoppingPattern,
    point: int,
    abroad: Location | None,
    stations: Stations,
    mappings: Mappings,
) -> str:
    """Name one end of a journey.

    `abroad` is the end that the message's header gives, if passengers can ride all the way there.
    """
    if abroad and abroad.abroad:
        name = mappings.headsigns.get(abroad.code) or stations.name(abroad.code)
        if name := name or without_mark(abroad.name):
            return name
    code = stopping.locations[point].code
    return mappings.headsigns.get(code) or stations.name(code)


def headsign(
    stopping: StoppingPattern,
    last: int,
    abroad: Location | None,
    stations: Stations,
    mappings: Mappings,
) -> str:
    passed = abroad and abroad.code in stopping.codes[:last]
    return _end_name(stopping, last, None if passed else abroad, stations, mappings)


def origin(
    stopping: StoppingPattern,
    first: int,
    abroad: Location | None,
    stations: Stations,
    mappings: Mappings,
) -> str:
    ahead = abroad and abroad.code in stopping.codes[first + 1 :]
    return _end_name(stopping, first, None if ahead else abroad, stations, mappings)


def through_links(journeys: Sequence[Journey], links: Iterable[Link]) -> list[Journey]:
    """A journey that goes on to one destination on every day shows that destination."""
    by_first = {journey.trips[0].id: journey for journey in journeys}
    onward: dict[str, list[Link]] = {}
    for link in links:
        onward.setdefault(link.before, []).append(link)
    # By the id of a journey's last trip.
    follows = {
        journey.trips[-1].id: [by_first[link.after].trips[-1] for link in own]
        for journey in journeys
        if (own := onward.get(journey.trips[-1].id))
        and union(link.days for link in own) == journey.days
    }
    signs: dict[str, str] = {}
    for last in topological({key: [trip.id for trip in trips] for key, trips in follows.items()}):
        if len(found := {signs.get(trip.id, trip.headsign) for trip in follows.get(last, ())}) == 1:
            signs[last] = found.pop()
    return [
        journey._replace(trips=tuple(trip._replace(headsign=sign) for trip in journey.trips))
        if (sign := signs.get(journey.trips[-1].id))
        else journey
        for journey in journeys
    ]
