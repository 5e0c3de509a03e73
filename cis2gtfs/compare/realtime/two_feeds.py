"""One verdict for a trip and day that is right whichever of two feeds Google has loaded.

Mostly a trip is in one feed only, or is the same in both. But a reroute that is issued again keeps
its id, so one id can stand for two trips with other calls. A stop is then lost only if neither of
the two still calls there, and the update gives times and stops in place of delays and numbers.
"""

from collections.abc import Collection, Mapping

from cis2gtfs.compare.diff.runs import DatedTrip, TripWithCalls
from cis2gtfs.compare.reading.feed import Feed, FeedCall
from cis2gtfs.compare.realtime.fates import Fate, TripDay, Verdict
from cis2gtfs.compare.realtime.kept_trips import Fields, descriptor
from cis2gtfs.gtfs.clock import origin


def as_planned(feed: Feed, wanted: Collection[TripDay]) -> dict[TripDay, Fate]:
    """Those of the wanted trips that the feed has on that day, with no update."""
    by_id = {trip.id: trip for trip in feed.trips.values()} if wanted else {}
    trips = [(by_id[key], day) for key, day in wanted if key in by_id and day in by_id[key].days]
    calls = feed.calls_of({trip.row for trip, _ in trips})
    return {
        (trip.id, day): Fate(
            DatedTrip(TripWithCalls(trip, calls[trip.row], (), None), day, origin(day, feed.zone)),
            None,
        )
        for trip, day in trips
    }


def for_both(old: Fate, previous: Fate | None) -> Verdict:
    if previous is None or _plan(old.dated) == _plan(previous.dated):
        return old.verdict()
    made = _times_by_stop(previous) | _times_by_stop(old)
    trip = descriptor(old.dated, "SCHEDULED" if made else "CANCELED")
    if old.dated.trip.route.id != previous.dated.trip.route.id:
        del trip["route_id"]
    if not made:
        return Verdict(trip, {"trip": trip}, [])
    stops = _in_order(*([call.stop for call in own.dated.content.calls] for own in (old, previous)))
    calls = [{"stop_id": stop} | made.get(stop, _SKIPPED) for stop in stops]
    update = {"trip": trip, "stop_time_update": calls}
    return Verdict(trip, update, [stop for stop in dict.fromkeys(stops) if stop not in made])


_SKIPPED = {"schedule_relationship": "SKIPPED"}


def _plan(dated: DatedTrip) -> tuple[str, list[FeedCall]]:
    return dated.trip.route.id, list(dated.content.calls)


def _times_by_stop(fate: Fate) -> dict[str, Fields]:
    def event(told: Mapping[str, int], planned: int) -> Fields:
        return {"time": told.get("time") or fate.dated.origin + planned + told.get("delay", 0)}

    return {
        call.stop: {
            "schedule_relationship": "SCHEDULED",
            "arrival": event(told.get("arrival", {}), call.arrival),
            "departure": event(told.get("departure", {}), call.departure),
        }
        for call, told in fate.calls_made()
    }


def _in_order(first: list[str], second: list[str]) -> list[str]:
    """The stops of both trips. One that only the second has follows the stop before it there."""
    stops, place = list(dict.fromkeys(first)), 0
    for stop in second:
        if stop not in stops:
            stops.insert(place, stop)
        place = stops.index(stop) + 1
    return stops
