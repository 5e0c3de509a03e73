"""A route's name is true for its trains, in the national timetable."""

import csv
import re
from collections import defaultdict
from itertools import combinations, pairwise

import pytest

from cis2gtfs.reference.bundled import MAPPINGS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("real feeds")]


def between(neighbours, start, end):
    """The stations on the way with the fewest calls."""
    ways, reached = {start: [start]}, [start]
    for here in reached:
        for there in sorted(neighbours[here] - ways.keys()):
            ways[there] = [*ways[here], there]
            reached.append(there)
    return ways.get(end, [])


def made_names(feed):
    with (MAPPINGS / "lines.csv").open(encoding="utf-8") as file:
        given = {row["name"] for row in csv.DictReader(file)}
    names = {key: route["route_long_name"] for key, route in feed.routes.items()}
    bare = {key: name.removeprefix("Náhradní autobus za vlak ") for key, name in names.items()}
    return {key: name for key, name in bare.items() if name not in given}


def trips_off_their_name(feed):
    """The trips that share at most one station with the stretch that their route is named after."""
    ways = defaultdict(dict)
    for key, trip in feed.trips.items():
        ways[trip["route_id"]][key] = [
            feed.stops[c["stop_id"]]["stop_name"] for c in feed.calls[key]
        ]
    off, stations = [], set(feed.column("stops", "stop_name"))
    for route, name in made_names(feed).items():
        neighbours = defaultdict(set)
        for key, way in ways[route].items():
            sign = feed.trips[key]["trip_headsign"]
            beyond = [sign] * (sign not in stations)
            for a, b in pairwise(way + beyond):
                neighbours[a].add(b), neighbours[b].add(a)
        places = re.split(" – | / ", name)
        stretch = {
            station for ends in combinations(places, 2) for station in between(neighbours, *ends)
        }
        for way in ways[route].values():
            shared = [index for index, station in enumerate(way) if station in stretch]
            stretch |= set(way[shared[0] : shared[-1]]) if shared else set()
        off += [
            (key, name) for key, way in ways[route].items() if len(stretch.intersection(way)) < 2
        ]
    return off


def test_few_trips_are_off_the_stretch_that_their_route_is_named_after(national):
    assert len(trips_off_their_name(national.gtfs)) <= 40


def test_a_made_name_has_at_most_five_places_and_a_hundred_characters(national):
    for key, name in made_names(national.gtfs).items():
        assert len(re.split(" – | / ", name)) <= 5
        assert len(national.gtfs.routes[key]["route_long_name"]) <= 100
