"""Carriers, lines, directions and journey patterns."""

from collections.abc import Mapping
from functools import lru_cache

from cis2gtfs.base.days import Days
from cis2gtfs.base.text import digest
from cis2gtfs.model import Access, Operator, Pattern, Route, Trip
from cis2gtfs.netex.markup import entity, group, key_list, ref, text, transport_mode

_DIRECTIONS = ("outbound", "inbound")


def organisations(operator: Operator) -> str:
    """OpenTripPlanner needs an authority and MOTIS an operator, so a carrier is both."""
    contacts = (
        text("Email", operator.email),
        text("Phone", operator.phone),
        text("Url", operator.url),
    )
    about = (
        key_list([("FareUrl", operator.fare_url)])
        + text("PublicCode", operator.id)
        + text("Name", operator.name)
        + text("ShortName", operator.name)
        + group("ContactDetails", contacts)
    )
    return "".join(
        entity(kind, operator.id, about + text("OrganisationType", kind.lower()))
        for kind in ("Authority", "Operator")
    )


def line(route: Route) -> str:
    colours = text("Colour", route.colour) + text("TextColour", route.text_colour)
    return entity(
        "Line",
        route.id,
        text("Name", route.long_name)
        + text("ShortName", route.short_name)
        + transport_mode(route.mode, route.kind)
        + text("PublicCode", route.short_name)
        + ref("Authority", route.operator.id)
        + group("additionalOperators", ref("Operator", route.operator.id))
        + group("Presentation", colours),
    )


def direction(direction_id: int) -> str:
    name = _DIRECTIONS[direction_id]
    return entity("Direction", str(direction_id), text("DirectionType", name))


def destination_display(headsign: str) -> str:
    return entity("DestinationDisplay", digest(headsign), text("FrontText", headsign))


def pattern_key(trip: Trip, days: Days | None) -> str:
    """The key of the trip's journey pattern. Given `days`, only trips of those days share it.

    That is for through trains. OpenTripPlanner 2.9 forgets the interchanges of a whole pattern when
    it drops some of its journeys as lying outside its period. Journeys with equal days go together.
    """
    key = _pattern_key(trip.pattern, trip.route.id, trip.headsign, trip.direction)
    return digest(f"{key} {days.id}") if days else key


@lru_cache(maxsize=4096)
def _pattern_key(pattern: Pattern, route_id: str, headsign: str, direction: int) -> str:
    rules = bytes(pattern.pickups + pattern.dropoffs).hex()
    parts = route_id, pattern.shape.id, rules, headsign, str(direction)
    return digest(" ".join([*parts, *(stop.id for stop in pattern.stops)]))


def _rules(pickup: Access, dropoff: Access) -> tuple[str, str]:
    """What stands before a stop's destination display, and after it."""
    before = "".join(
        text(tag, "false" if access is Access.NONE else "true")
        for tag, access in (("ForAlighting", dropoff), ("ForBoarding", pickup))
    )
    return before, text("RequestStop", "true" if Access.ON_REQUEST in (pickup, dropoff) else "")


_RULES = {(pickup, dropoff): _rules(pickup, dropoff) for pickup in Access for dropoff in Access}


def journey_pattern(key: str, trip: Trip, links: Mapping[int, str]) -> str:
    """Write a trip's calls. `links` has the service links to name, by the index of their hop."""
    pattern, display = trip.pattern, ref("DestinationDisplay", digest(trip.headsign))
    points = []
    calls = zip(pattern.stops, pattern.pickups, pattern.dropoffs, strict=True)
    for order, (stop, pickup, dropoff) in enumerate(calls, 1):
        before, after = _RULES[pickup, dropoff]
        if order - 1 in links:
            before = ref("ServiceLink", links[order - 1], "OnwardServiceLinkRef") + before
        content = ref("ScheduledStopPoint", stop.id) + before + display + after
        points.append(entity("StopPointInJourneyPattern", f"{key}-{order}", content, order))
    return entity(
        "ServiceJourneyPattern",
        key,
        f"<Distance>{pattern.metres[-1]}</Distance>"
        f"<RouteView>{ref('Line', trip.route.id)}</RouteView>"
        + ref("Direction", str(trip.direction))
        + display
        + group("pointsInSequence", points),
    )
