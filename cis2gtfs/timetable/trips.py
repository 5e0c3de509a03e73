"""Merged drafts to the model's journeys, with their routes and directions."""

from collections.abc import Sequence

from cis2gtfs.base.days import union
from cis2gtfs.model import Journey, Trip
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.handovers import Handovers
from cis2gtfs.timetable.journeys import Draft
from cis2gtfs.timetable.merging import Group
from cis2gtfs.timetable.routes import Router, kind_of
from cis2gtfs.timetable.stations import Network


def make_journeys(
    groups: Sequence[Group], network: Network, mappings: Mappings, route_by: str
) -> list[Journey]:
    """One journey for each group, in order."""
    router, handovers = Router(network, mappings, route_by == "train"), Handovers(network)
    all_days = [union(d.days for d in group) if group[1:] else group[0].days for group in groups]
    route_ids = [
        [router.add(leg, group[0].number, len(days)) for leg in group[0].plan.legs]
        for group, days in zip(groups, all_days, strict=True)
    ]
    routes = router.routes()
    journeys = []
    for group, days, ids in zip(groups, all_days, route_ids, strict=True):
        draft, trips = group[0], []
        for leg, route_id, features in zip(draft.plan.legs, ids, draft.features, strict=True):
            route, directions = routes[route_id]
            line, category, _ = leg.branding
            inner = draft.times[2 * leg.first + 1 : 2 * leg.last + 1]
            trips.append(
                Trip(
                    id=draft.trip_id(leg),
                    route=route,
                    pattern=leg.pattern,
                    times=(inner[0], *inner, inner[-1]),
                    category=category.label,
                    number=draft.number,
                    name=draft.path.name,
                    kind=kind_of(line, category),
                    headsign=draft.headsign,
                    direction=directions[leg.pattern.shape],
                    features=features,
                )
            )
        handovers.apply(trips)
        journeys.append(Journey(days, tuple(trips), *source_ids(group)))
    return journeys


def source_ids(drafts: Sequence[Draft]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The PA and the TR identifiers behind a journey."""
    paths = dict.fromkeys([draft.path.id for draft in drafts])
    trains = dict.fromkeys([draft.path.train_id for draft in drafts if draft.path.train_id])
    return tuple(paths), tuple(trains)
