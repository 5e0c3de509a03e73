"""What the trips of each route have in common, weighted by their days."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple, TypeVar

from cis2gtfs.model import Shape
from cis2gtfs.reference.mappings import Category, Line
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.keys import RouteKey
from cis2gtfs.timetable.trips.layouts import Layout

Ends = tuple[str, str]
T = TypeVar("T", Category, Ends)


@dataclass
class Usage:
    # The line of the first leg that was met on the route.
    line: Line | None
    # The names of the places where its trains start and end, abroad too.
    ends: Counter[Ends] = field(default_factory=Counter)
    # The legs that it has, each as its layout and its index there.
    legs: Counter[tuple[Layout, int]] = field(default_factory=Counter)
    categories: Counter[Category] = field(default_factory=Counter)
    # For each shape, its odd-numbered trips less its even-numbered ones.
    odd_lead: Counter[Shape] = field(default_factory=Counter)


class Working(NamedTuple):
    """Journeys that count alike towards their routes."""

    layout: Layout
    # The route of each leg.
    keys: tuple[RouteKey, ...]
    # Whether their train number is odd.
    odd: bool


def usage_of_routes(
    workings: Mapping[Working, int],
    moved: Mapping[RouteKey, RouteKey],
    stations: Stations,
    by_train: bool,
) -> dict[RouteKey, Usage]:
    """Add up the workings, each of which comes with its number of days."""
    found: dict[RouteKey, Usage] = {}
    for (layout, unmoved, odd), days in workings.items():
        keys = [moved.get(key, key) for key in unmoved]
        # A train that changes its category on a line is named by its whole way on that line.
        for key, group in groupby(enumerate(keys), lambda numbered: numbered[1]):
            legs = [leg for leg, _ in group]
            if key not in found:
                found[key] = Usage(layout.legs[legs[0]].branding.line)
            usage = found[key]
            first = stations.name(layout.shapes[legs[0]].locations[0])
            last = stations.name(layout.shapes[legs[-1]].locations[-1])
            start = layout.origin if legs[0] == 0 else first
            end = layout.headsign if legs[-1] == len(keys) - 1 else last
            # Odd trains run the way that a line is named.
            forward = odd or by_train
            usage.ends[(start, end) if forward else (end, start)] += days
            for leg in legs:
                usage.legs[layout, leg] += days
                usage.categories[layout.legs[leg].branding.category] += days
                usage.odd_lead[layout.shapes[leg]] += days if odd else -days
    return found


def commonest(counts: Mapping[T, int]) -> T:
    return min(counts, key=lambda value: (-counts[value], value))
