"""Merged journeys of paths to the model's journeys, with their routes and directions."""

from collections.abc import Sequence

from cis2gtfs.base.days import union
from cis2gtfs.model import Journey, Trip
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.journeys import PathJourney
from cis2gtfs.timetable.routes import Routes, kind_of
from cis2gtfs.timetable.stations import Stations


def make_journeys(
    groups: Sequence[list[PathJourney]], stations: Stations, mappings: Mappings, route_by: str
) -> list[Journey]:
    """One journey for each group, in order."""
    naming = Routes(stations, mappings, route_by == "train")
    all_days = [union(d.days for d in group) if group[1:] else group[0].days for group in groups]
    route_ids = [
        [naming.add(group[0], leg, len(days)) for leg in range(len(group[0].journey_pattern.legs))]
        for group, days in zip(groups, all_days, strict=True)
    ]
    routes = naming.routes()
    journeys = []
    for group, days, ids in zip(groups, all_days, route_ids, strict=True):
        path_journey, trips = group[0], []
        for index, leg in enumerate(path_journey.journey_pattern.legs):
            route_id, features = ids[index], path_journey.features[index]
            pattern = path_journey.journey_pattern.patterns[index]
            route, directions = routes[route_id]
            line, category, _ = leg.branding
            inner = path_journey.times[2 * leg.first + 1 : 2 * leg.last + 1]
            trips.append(
                Trip(
                    id=path_journey.trip_id(index),
                    route=route,
                    pattern=pattern,
                    times=(inner[0], *inner, inner[-1]),
                    line=line.code if line else "",
                    category=category.label,
                    number=path_journey.number,
                    name=path_journey.path.name,
                    kind=kind_of(line, category),
                    headsign=path_journey.headsign,
                    direction=directions[pattern.shape],
                    features=features,
                )
            )
        journeys.append(Journey(days, tuple(trips), *source_ids(group)))
    return journeys


def source_ids(path_journeys: Sequence[PathJourney]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The PA and the TR identifiers behind a journey."""
    paths = dict.fromkeys([path_journey.path.id for path_journey in path_journeys])
    trains = dict.fromkeys(
        [path_journey.path.train_id for path_journey in path_journeys if path_journey.path.train_id]
    )
    return tuple(paths), tuple(trains)
