"""One verdict for a trip and day that is right whichever of two feeds Google has loaded.

Mostly a trip is in one feed only, or is the same in both. But a reroute that is issued again keeps
its id, so one id can stand for two trips with other calls. A stop is then lost only if neither of
the two still calls there, and the update gives times and stops in place of delays and numbers.
"""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from typing import NamedTuple

from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.runs import DatedTrip, TripWithCalls
from cis2gtfs.compare.reading.feed import Feed, FeedCall
from cis2gtfs.compare.realtime.fates import Fate, TripDay, Verdict, fates
from cis2gtfs.compare.realtime.kept_trips import Fields, descriptor
from cis2gtfs.compare.realtime.week import WeekChange, week_changes
from cis2gtfs.gtfs.clock import origin

_Stories = list[tuple[WeekChange, list[Fate]]]


class Told(NamedTuple):
    """A story of one comparison, with the verdicts on the trips that it is told of."""

    comparison: Comparison
    changed: WeekChange
    verdicts: list[Verdict]
    # Those of them that still run, and of which the story's text is true.
    annotated: list[Verdict]


def told_stories(old: Comparison, previous: Comparison | None, today: date) -> Iterator[Told]:
    """A trip and day that changes against both feeds is told with the story of `old`."""
    of_old = _with_fates(old, today)
    of_previous = _with_fates(previous, today) if previous else []
    in_old, in_previous = _by_trip_day(of_old), _by_trip_day(of_previous)
    if previous:
        in_previous |= _as_planned(previous.old, in_old.keys() - in_previous.keys())
    for changed, own in of_old:
        verdicts = [_for_both(fate, in_previous.get(fate.key)) for fate in own]
        running = [one for fate, one in zip(own, verdicts, strict=True) if not fate.cancelled]
        yield Told(old, changed, verdicts, running)
    if previous:
        unchanged = _as_planned(old.old, in_previous.keys() - in_old.keys())
        for changed, own in of_previous:
            alone = [f.verdict() for f in own if f.key not in in_old and f.key not in unchanged]
            # The story is not true of these in the old feed, so its text does not annotate them.
            shared = [_for_both(unchanged[f.key], f) for f in own if f.key in unchanged]
            yield Told(
                previous, changed, alone + shared, [one for one in alone if not one.cancelled]
            )


def _with_fates(comparison: Comparison, today: date) -> _Stories:
    return [
        (changed, [fate for change in changed.changes for fate in fates(change)])
        for changed in week_changes(comparison, today)
    ]


def _by_trip_day(found: _Stories) -> dict[TripDay, Fate]:
    return {fate.key: fate for _, own in found for fate in own}


def _as_planned(feed: Feed, wanted: Collection[TripDay]) -> dict[TripDay, Fate]:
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


def _for_both(old: Fate, previous: Fate | None) -> Verdict:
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
