"""What to say of a trip so that it is right whichever of two feeds Google has loaded.

Mostly a trip is in one feed only, or is the same in both. But one id can stand for two forms, as
when a reroute is issued again, or the stops get other ids. If both forms have the same stations in
the same order, the update names the calls by `stop_sequence` alone, and gives times and no delays.
If they do not, no update fits both, unless both are cancelled. Either way, the alerts close each
stop that neither form still serves.
"""

from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple

from cis2gtfs.compare.diff.runs import DatedTrip, TripWithCalls
from cis2gtfs.compare.reading.feed import Feed
from cis2gtfs.compare.realtime.kept_trips import Fields, descriptor
from cis2gtfs.compare.realtime.old_trips import OldTrip, is_skipped
from cis2gtfs.gtfs.clock import origin


class TripStatus(NamedTuple):
    """What the two files say of one trip on one day."""

    # Its descriptor, which also tells whether it is cancelled.
    trip: Fields
    update: Fields | None
    # The stops at which it no longer calls at all, although it still runs.
    skipped_stops: list[str]


def status(forms: list[OldTrip], stations: list[Mapping[str, str]]) -> TripStatus:
    """`stations` has, for the feed of each form, the station of each stop under a common id."""
    running = [form for form in forms if not form.cancelled]
    trip = descriptor(forms[0].dated, "SCHEDULED" if running else "CANCELED")
    if len({form.dated.trip.route.id for form in forms}) > 1:
        del trip["route_id"]
    if not running:
        return TripStatus(trip, {"trip": trip}, [])
    served = {stop for form in running for stop in form.stops_served}
    calls = [form.dated.content.calls for form in forms]
    skipped = list(
        dict.fromkeys(c.stop for of_form in calls for c in of_form if c.stop not in served)
    )
    ways = [
        [(call.sequence, station[call.stop]) for call in of_form]
        for of_form, station in zip(calls, stations, strict=True)
    ]
    if ways[0] != ways[-1]:
        return TripStatus(trip, None, skipped)
    if calls[0] == calls[-1]:
        update = running[0].update
    else:
        update = (running[0].update or {}) | {"stop_time_update": _by_sequence(running[0])}
    return TripStatus(trip, update and update | {"trip": trip}, skipped)


def _by_sequence(form: OldTrip) -> list[Fields]:
    found, previous = [], 0
    for call, update in form.calls():
        named = {"stop_sequence": call.sequence, "schedule_relationship": "SKIPPED"}
        if not is_skipped(update):
            arrival, departure = (
                (event := update.get(name, {})).get("time")
                or form.dated.origin + planned + event.get("delay", 0)
                for name, planned in (("arrival", call.arrival), ("departure", call.departure))
            )
            # Times must grow from call to call, so a hop that takes no time is given a second.
            arrival = max(arrival, previous + 1)
            previous = max(arrival, departure)
            named |= {
                "schedule_relationship": "SCHEDULED",
                "arrival": {"time": arrival},
                "departure": {"time": previous},
                "stop_time_properties": update.get("stop_time_properties"),
            }
        found.append(named)
    return found


def as_planned(feed: Feed, wanted: Collection[tuple[str, date]]) -> dict[tuple[str, date], OldTrip]:
    """Those of the wanted trips that the feed has on that day, with no update."""
    by_id = {trip.id: trip for trip in feed.trips.values()} if wanted else {}
    trips = [(by_id[key], day) for key, day in wanted if key in by_id and day in by_id[key].days]
    calls = feed.calls_of({trip.row for trip, _ in trips})
    return {
        (trip.id, day): OldTrip(
            DatedTrip(TripWithCalls(trip, calls[trip.row], (), None), day, origin(day, feed.zone)),
            None,
        )
        for trip, day in trips
    }
