"""Merged journeys of paths to the model's journeys, with their routes and directions."""

from collections.abc import Iterable, Sequence
from functools import cache, partial

from cis2gtfs.base import slots
from cis2gtfs.base.days import union
from cis2gtfs.model import Journey, Note, Trip
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.routes.appearance import kind_of
from cis2gtfs.timetable.routes.assigning import Routes
from cis2gtfs.timetable.trips.branding import Leg
from cis2gtfs.timetable.trips.marks import marks_of
from cis2gtfs.timetable.trips.path_journeys import PathJourney


def make_journeys(
    groups: Iterable[list[PathJourney]], routes: Routes, mappings: Mappings
) -> list[Journey]:
    """A journey for each group. `cut_to` adds the identifiers of its paths in the window."""
    marks = cache(partial(marks_of, notices=mappings.activity_notices))
    journeys = []
    for group in groups:
        trips = _trips(group[0], routes, marks(frozenset([journey.layout for journey in group])))
        journeys.append(Journey(union(journey.days for journey in group), trips))
    return journeys


def _trips(
    journey: PathJourney, routes: Routes, marks: Sequence[tuple[Note, ...]]
) -> tuple[Trip, ...]:
    trips, layout, times = [], journey.layout, journey.times
    for index, (route, direction) in enumerate(routes.of(journey.path, layout)):
        leg = layout.legs[index]
        line, category, _ = leg.branding
        trip = Trip(
            id=journey.trip_id(index),
            route=route,
            pattern=journey.patterns[index],
            times=_times_of(leg, times.on_clock),
            line=line.code if line else "",
            category=category.label,
            number=journey.schedule.number,
            name=journey.path.name,
            kind=kind_of(line, category),
            headsign=layout.headsign,
            direction=direction,
            features=journey.features[index],
            marks=marks[index],
            real_times=_times_of(leg, times.real) if times.real else (),
        )
        trips.append(trip)
    return tuple(trips)


def _times_of(leg: Leg, times: Sequence[int]) -> tuple[int, ...]:
    """At a call that two legs share, the first has the arrival and the second the departure."""
    inner = times[slots.ride(leg.first, leg.last)]
    ends_journey = leg.last == slots.point(len(times) - 1)
    return (inner[0], *inner, times[-1] if ends_journey else inner[-1])
