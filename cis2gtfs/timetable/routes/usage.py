"""What the trips of each route have in common, weighted by their days."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from cis2gtfs.model import Shape
from cis2gtfs.reference.mappings import Category, Line
from cis2gtfs.timetable.routes.keys import RouteKey
from cis2gtfs.timetable.schedules.plan import Stage
from cis2gtfs.timetable.trips.layouts import Layout


class Way(NamedTuple):
    """The legs of a journey that follow one another on a route."""

    layout: Layout
    legs: range


@dataclass
class Usage:
    stage: Stage
    # The line of the first leg that was met on the route.
    line: Line | None
    ways: Counter[Way] = field(default_factory=Counter)
    categories: Counter[Category] = field(default_factory=Counter)
    # For each shape, its odd-numbered trips less its even-numbered ones.
    odd_lead: Counter[Shape] = field(default_factory=Counter)

    @property
    def category(self) -> Category:
        return min(self.categories, key=lambda category: (-self.categories[category], category))


class Working(NamedTuple):
    """Journeys that count alike towards their routes."""

    layout: Layout
    # The route of each leg.
    keys: tuple[RouteKey, ...]
    # Whether their train number is odd.
    odd: bool


def usage_of_routes(
    workings: Mapping[Working, int], moved: Mapping[RouteKey, RouteKey], stage: Stage
) -> dict[RouteKey, Usage]:
    """Add up the workings, each of which comes with its number of days."""
    found: dict[RouteKey, Usage] = {}
    for (layout, unmoved, odd), days in workings.items():
        keys = [moved.get(key, key) for key in unmoved]
        # A train that changes its category on a line is named by its whole way on that line.
        for key, group in groupby(enumerate(keys), lambda numbered: numbered[1]):
            legs = [leg for leg, _ in group]
            if key not in found:
                found[key] = Usage(stage, layout.legs[legs[0]].branding.line)
            usage = found[key]
            usage.ways[Way(layout, range(legs[0], legs[-1] + 1))] += days
            for leg in legs:
                usage.categories[layout.legs[leg].branding.category] += days
                usage.odd_lead[layout.shapes[leg]] += days if odd else -days
    return found
