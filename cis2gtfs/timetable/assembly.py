"""Merged journeys of paths to the model's journeys, with their routes and directions."""

from collections.abc import Iterable, Sequence

from cis2gtfs.base.days import Window, union
from cis2gtfs.model import Journey, Trip
from cis2gtfs.timetable.routes.routes import Routes, kind_of
from cis2gtfs.timetable.trips.path_journeys import PathJourney


def make_journeys(
    groups: Iterable[list[PathJourney]], routes: Routes, window: Window
) -> tuple[list[Journey], list[list[PathJourney]]]:
    """A journey for each group with a day in the window, and those of the group that have one."""
    journeys, sources = [], []
    for group in groups:
        own = group if len(group) == 1 else [each for each in group if window.cut(each.days)]
        if days := window.cut(union([source.days for source in own])):
            journeys.append(Journey(days, _trips(group[0], routes), *_source_ids(own)))
            sources.append(own)
    return journeys, sources


def _trips(journey: PathJourney, routes: Routes) -> tuple[Trip, ...]:
    trips, pattern, times = [], journey.journey_pattern, journey.times
    for index, (route, direction) in enumerate(
        routes.of(pattern, journey.number, journey.path.year)
    ):
        first, last, _, (line, category, _) = pattern.legs[index]
        trips.append(
            Trip(
                id=journey.trip_id(index),
                route=route,
                pattern=journey.patterns[index],
                times=_between(times, first, last),
                line=line.code if line else "",
                category=category.label,
                number=journey.number,
                name=journey.path.name,
                kind=kind_of(line, category),
                headsign=pattern.headsign,
                direction=direction,
                features=journey.features[index],
                real_times=journey.real_times and _between(journey.real_times, first, last),
            )
        )
    return tuple(trips)


def _between(times: tuple[int, ...], first: int, last: int) -> tuple[int, ...]:
    """The times of a leg. At a call that two legs share, the first has the arrival alone."""
    ends_journey = 2 * last + 2 == len(times)
    if ends_journey and not first:
        return times
    inner = times[2 * first + 1 : 2 * last + 1]
    return (inner[0], *inner, times[-1] if ends_journey else inner[-1])


def _source_ids(path_journeys: Sequence[PathJourney]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The PA and the TR identifiers behind a journey."""
    paths, trains = {}, {}
    for journey in path_journeys:
        paths[journey.path.id] = trains[journey.path.train_id] = True
    return tuple(paths), tuple(filter(None, trains))
