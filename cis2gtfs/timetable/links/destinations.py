"""A journey that is linked onwards to one destination on every day shows that destination."""

from collections.abc import Iterable, Sequence

from cis2gtfs.base.days import union
from cis2gtfs.base.ordering import topological
from cis2gtfs.model import Journey, Link


def with_through_headsigns(journeys: Sequence[Journey], links: Iterable[Link]) -> list[Journey]:
    # Here a journey goes by the id of its last trip.
    last_trip = {journey.trips[0].id: journey.trips[-1].id for journey in journeys}
    onward: dict[str, list[Link]] = {}
    for link in links:
        onward.setdefault(link.before, []).append(link)
    signs, followers = {}, {}
    for journey in journeys:
        last = journey.trips[-1]
        signs[last.id] = last.headsign
        if last.id in onward and union(link.days for link in onward[last.id]) == journey.days:
            followers[last.id] = [last_trip[link.after] for link in onward[last.id]]
    for key in topological(followers):
        destinations = {signs[follower] for follower in followers.get(key, ())}
        if len(destinations) == 1:
            signs[key] = destinations.pop()
    return [_signed(journey, signs[journey.trips[-1].id]) for journey in journeys]


def _signed(journey: Journey, headsign: str) -> Journey:
    if headsign == journey.trips[-1].headsign:
        return journey
    return journey._replace(trips=tuple(trip._replace(headsign=headsign) for trip in journey.trips))
