"""What another feed has in common with ours: its trains and its stations."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cis2gtfs.base.days import Days
from cis2gtfs.base.text import key
from cis2gtfs.merge.matching import match
from cis2gtfs.merge.places import Stop, read_stops, stations_near
from cis2gtfs.merge.references import Tables, ids
from cis2gtfs.merge.replacing import Replaced, plan
from cis2gtfs.merge.stations import Place, find_places
from cis2gtfs.merge.trains import Train, whole_trains
from cis2gtfs.merge.trips import Trip, rail_trip_ids, read_trips


class Ours(NamedTuple):
    """What counts as ours when the next feed is added."""

    covered: Days
    # The parts that carry our trains on are among these, so that no later feed doubles them.
    trips: set[str]
    # Our stations that have not yet joined those of another feed.
    stations: set[str]


class Overlap(NamedTuple):
    # The stops of both feeds.
    stops: dict[str, Stop]
    # For each of their train stops, our stations that are near it.
    near: Mapping[str, Sequence[str]]
    # Their trains, and the ids of those that cannot be read.
    trips: list[Trip]
    unreadable: list[str]
    replaced: list[Replaced]
    ambiguous: dict[Trip, list[Train]]
    places: list[Place]


def find_overlap(
    both: Tables, theirs: Tables, ours: Ours, renamed_stops: Mapping[str, str]
) -> Overlap:
    stops, rail = read_stops(both), rail_trip_ids(theirs, with_buses=True)
    our_trips, trips = read_trips(both, ours.trips), read_trips(both, rail)
    our_stops, served = (
        {c.stop for trip in side for c in trip.calls} for side in (our_trips, trips)
    )
    alike = _alike(stops, ids(theirs, "stop_id"), ours.stations, renamed_stops)
    near = stations_near(
        (stops[stop] for stop in served | alike.keys()), (stops[stop] for stop in our_stops)
    )
    matches = match(trips, whole_trains(our_trips, both, stops), near, stops)
    replaced = plan(matches.fits, ours.covered, both)
    candidates = served | {stop for stop in alike if alike[stop] in near.get(stop, [])[:1]}
    places = find_places(replaced, candidates, near, stops, ours.stations)
    unreadable = sorted(set(rail) - {trip.id for trip in trips})
    return Overlap(stops, near, trips, unreadable, replaced, matches.ambiguous, places)


def _alike(
    stops: Mapping[str, Stop], theirs: set[str], stations: set[str], renamed: Mapping[str, str]
) -> dict[str, str]:
    """Their stations that have the name of one of ours, and their stops that had its id."""
    by_name = {key(stops[station].name): station for station in sorted(stations)}
    found = {
        stop: by_name[name]
        for stop in theirs
        if stops[stop].is_station and (name := key(stops[stop].name)) in by_name
    }
    return found | {new: old for old, new in renamed.items() if old in stations}
