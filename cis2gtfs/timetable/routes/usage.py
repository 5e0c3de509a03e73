"""What the trips of each route have in common, weighted by their days."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from cis2gtfs.model import Shape
from cis2gtfs.reference.mappings import Category
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.keys import RouteKey
from cis2gtfs.timetable.trips.branding import Leg
from cis2gtfs.timetable.trips.layouts import Layout

Ends = tuple[str, str]


@dataclass
class Usage:
    # The first leg that was met on the route, and the number of its train.
    leg: Leg
    number: str
    # The names of the places where its trains start and end, abroad too.
    ends: Counter[Ends] = field(default_factory=Counter)
    # The names of the first and the last stations at which they call in this feed.
    called_ends: Counter[Ends] = field(default_factory=Counter)
    categories: Counter[Category] = field(default_factory=Counter)
    # For each shape, its odd-numbered trips less its even-numbered ones.
    odd_lead: Counter[Shape] = field(default_factory=Counter)


class Working(NamedTuple):
    """Journeys that count alike towards their routes."""

    layout: Layout
    # The route of each leg.
    keys: tuple[RouteKey, ...]
    number: str


def usage_of_routes(
    workings: Mapping[Working, int], stations: Stations, by_train: bool
) -> dict[RouteKey, Usage]:
    """Add up the workings, each of which comes with its number of days."""
    found: dict[RouteKey, Usage] = {}
    for (layout, keys, number), days in workings.items():
        odd = is_odd(number)
        # A train that changes its category on a line is named by its whole way on that line.
        for key, group in groupby(enumerate(keys), lambda numbered: numbered[1]):
            legs = [leg for leg, _ in group]
            if key not in found:
                found[key] = Usage(layout.legs[legs[0]], number)
            usage = found[key]
            first = stations.name(layout.shapes[legs[0]].locations[0])
            last = stations.name(layout.shapes[legs[-1]].locations[-1])
            start = layout.origin if legs[0] == 0 else first
            end = layout.headsign if legs[-1] == len(keys) - 1 else last
            # Odd trains run the way that a line is named.
            forward = odd or by_train
            usage.ends[(start, end) if forward else (end, start)] += days
            usage.called_ends[(first, last) if forward else (last, first)] += days
            for leg in legs:
                usage.categories[layout.legs[leg].branding.category] += days
                usage.odd_lead[layout.shapes[leg]] += days if odd else -days
    return found


def is_odd(number: str) -> bool:
    return int(number or 0) % 2 == 1
