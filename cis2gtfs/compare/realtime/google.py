"""The two files for Google, which name only the trips that it has been given.

By Google's pages, a skipped call in a trip update serves only a train that is on its way. So each
cancelled trip and each lost call is also named by an alert with the effect `NO_SERVICE`. A trip
that still runs gets a second alert, whose effect only annotates it.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from google.transit import gtfs_realtime_pb2

from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.stations import as_in_old
from cis2gtfs.compare.realtime.alerts import alert, selector, timed_calls
from cis2gtfs.compare.realtime.kept_trips import Fields, entity_id
from cis2gtfs.compare.realtime.old_trips import OldTrip, old_trips
from cis2gtfs.compare.realtime.two_feeds import TripStatus, as_planned, status
from cis2gtfs.compare.realtime.week import WeekChange, week_changes


class _ChangedTrips(NamedTuple):
    changed: WeekChange
    trips: list[OldTrip]
    # The train's calls that none of those trips can show, with their times.
    not_shown: list[str]


def for_google(comparisons: Sequence[Comparison], today: date) -> tuple[bytes, bytes]:
    """The trip updates and the alerts, each as a message that lacks its header.

    A second comparison is of the feed that Google may still have. A trip that changes against both
    feeds is told once, with the text of the first.
    """
    changes = [list(_changed_trips(comparison, today)) for comparison in comparisons]
    updated = [{trip.key: trip for item in items for trip in item.trips} for items in changes]
    untold = {key for trips in updated for key in trips}
    forms = [
        trips | as_planned(comparison.old, untold - trips.keys())
        for trips, comparison in zip(updated, comparisons, strict=True)
    ]
    stations = [as_in_old(comparisons[0].old, comparison.old) for comparison in comparisons]
    updates, alerts = gtfs_realtime_pb2.FeedMessage(), gtfs_realtime_pb2.FeedMessage()
    for comparison, items, ending in zip(comparisons, changes, ("", ":previous"), strict=False):
        for changed, trips, not_shown in items:
            told, running = [], []
            for trip in (trip for trip in trips if trip.key in untold):
                untold.remove(trip.key)
                feeds = [feed for feed, known in enumerate(forms) if trip.key in known]
                found = status(
                    [forms[feed][trip.key] for feed in feeds], [stations[feed] for feed in feeds]
                )
                told.append(found)
                if found.update:
                    updates.entity.add(id=entity_id(found.trip), trip_update=found.update)
                # The text is not true of a trip that the newer feed has as it runs.
                if not trip.cancelled and trip is forms[feeds[0]][trip.key]:
                    running.append(selector(found.trip))
            for kind, named in ("no-service", list(_without_service(told))), ("alert", running):
                if named and changed.entry.differences:
                    effect = {"effect": "NO_SERVICE"} if kind == "no-service" else {}
                    content = alert(comparison, changed, named, not_shown) | effect
                    alerts.entity.add(id=f"{kind}:{changed.id}{ending}", alert=content)
    return updates.SerializePartialToString(), alerts.SerializePartialToString()


def _changed_trips(comparison: Comparison, today: date) -> Iterator[_ChangedTrips]:
    for changed in week_changes(comparison, today):
        days = [old_trips(change) for change in changed.changes]
        trips = [trip for of_day, _ in days for trip in of_day]
        yield _ChangedTrips(changed, trips, timed_calls(comparison, days[0][1]))


def _without_service(statuses: Iterable[TripStatus]) -> Iterator[Fields]:
    for trip, _, skipped_stops in statuses:
        if trip["schedule_relationship"] == "CANCELED":
            yield selector(trip)
        yield from (selector(trip) | {"stop_id": stop} for stop in skipped_stops)
