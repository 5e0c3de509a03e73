"""--reservations: where a seat must be reserved, boarding has to be arranged."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from cis2gtfs.model import Access, Journey, Note, Pattern, Trip

_COMPULSORY = "ServiceReservationFacilityList", "reservationsCompulsory"


def with_reservations(journeys: Iterable[Journey]) -> list[Journey]:
    @cache
    def reserved(pattern: Pattern, notes: tuple[Note, ...]) -> Pattern:
        calls = {c for n in notes if _COMPULSORY in n.facilities for c in range(n.first, n.last)}
        pickups = tuple(
            Access.RESERVED if call in calls and pickup is not Access.NONE else pickup
            for call, pickup in enumerate(pattern.pickups)
        )
        return replace(pattern, pickups=pickups) if calls else pattern

    def changed(trip: Trip) -> Trip:
        return trip._replace(pattern=reserved(trip.pattern, trip.features.notes))

    return [journey._replace(trips=tuple(map(changed, journey.trips))) for journey in journeys]
