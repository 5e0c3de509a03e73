"""Service journeys, their train numbers and the interchanges between them."""

from collections.abc import Collection
from functools import lru_cache

from cis2gtfs.base.days import Days
from cis2gtfs.model import Journey, Trip, stays_seated
from cis2gtfs.netex.facilities import notice_assignments, parts_and_facilities
from cis2gtfs.netex.markup import entity, group, key_list, moment, ref, text, transport_mode


@lru_cache(maxsize=1 << 15)
def _arrival(seconds: int) -> str:
    return moment(seconds, "ArrivalTime", "ArrivalDayOffset")


@lru_cache(maxsize=1 << 15)
def _departure(seconds: int) -> str:
    return moment(seconds, "DepartureTime", "DepartureDayOffset")


@lru_cache(maxsize=256)
def _around_times(pattern_key: str, calls: int) -> list[str]:
    return _passing_template(calls).replace("#", pattern_key).split("%")


@lru_cache(maxsize=256)
def _passing_template(calls: int) -> str:
    """Make passing times, with @ for the trip, # for its pattern and % for each time."""
    rows = (
        entity(
            "TimetabledPassingTime",
            f"@-{order}",
            ref("StopPointInJourneyPattern", f"#-{order}") + ("%%" if 1 < order < calls else "%"),
        )
        for order in range(1, calls + 1)
    )
    return group("passingTimes", rows)


def _passing_times(trip: Trip, pattern_key: str) -> str:
    parts = _around_times(pattern_key, len(trip.pattern.stops))
    rows = [""] * (2 * len(parts) - 1)
    rows[::2] = parts
    rows[1::4], rows[3::4] = map(_departure, trip.times[1:-1:2]), map(_arrival, trip.times[2::2])
    if trip.pattern.runs_on:
        rows[-2] += _departure(trip.times[-1])
    return "".join(rows).replace("@", trip.id)


@lru_cache(maxsize=4096)
def _day_types(days: Days) -> str:
    return f"<dayTypes>{ref('DayType', days.id)}</dayTypes>"


def service_journey(trip: Trip, journey: Journey, pattern_key: str) -> str:
    areas = (f"{area.id}:{first + 1}-{last + 1}" for area, first, last in trip.features.areas)
    keys = (
        ("PA", " ".join(journey.path_ids)),
        ("TR", " ".join(journey.train_ids)),
        ("Category", trip.category),
        ("TrainName", trip.name),
        ("TariffZones", " ".join(areas)),
    )
    content = (
        key_list(keys),
        text("Name", trip.short_name),
        transport_mode(trip.route.mode, trip.kind),
        notice_assignments(trip, pattern_key),
        _departure(trip.times[0]),
        _day_types(journey.days),
        ref("ServiceJourneyPattern", pattern_key),
        ref("Operator", trip.route.operator.id),
        f"<trainNumbers>{ref('TrainNumber', trip.number)}</trainNumbers>" if trip.number else "",
        _passing_times(trip, pattern_key),
        parts_and_facilities(trip),
    )
    return entity("ServiceJourney", trip.id, "".join(content))


def train_number(number: str) -> str:
    return entity("TrainNumber", number, text("ForAdvertisement", number))


def interchange(before: Trip, after: Trip, ordinal: int, stops_here: Collection[str]) -> str:
    """Write the link between two trips, for the file of the first.

    StaySeated is always stated, because MOTIS reads an absent one as true.
    """
    stops, onward = [stop.id for stop in before.pattern.stops], after.pattern.stops[0].id
    return entity(
        "ServiceJourneyInterchange",
        before.id if ordinal == 1 else f"{before.id}-{ordinal}",
        text("StaySeated", "true" if stays_seated(before, after) else "false")
        + ref("ScheduledStopPoint", stops[-1], "FromPointRef")
        + text("FromVisitNumber", stops.count(stops[-1]))
        + ref("ScheduledStopPoint", onward, "ToPointRef", here=onward in stops_here)
        + text("ToVisitNumber", 1)
        + ref("ServiceJourney", before.id, "FromJourneyRef")
        + ref("ServiceJourney", after.id, "ToJourneyRef", here=after.route is before.route),
    )
