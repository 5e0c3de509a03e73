"""The two files for Google, which name only the trips that it has been given.

By Google's pages, a skipped call in a trip update serves only a train that is on its way. So each
cancelled trip and each lost call is also named by an alert with the effect `NO_SERVICE`. A trip
that still runs gets a second alert, whose effect only annotates it.
"""

from collections.abc import Iterable, Iterator
from datetime import date

from google.transit import gtfs_realtime_pb2

from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.realtime.alerts import alert, selector, timed_calls
from cis2gtfs.compare.realtime.fates import Verdict, calls_not_shown
from cis2gtfs.compare.realtime.kept_trips import Fields, entity_id
from cis2gtfs.compare.realtime.two_feeds import Told, told_stories


def for_google(old: Comparison, previous: Comparison | None, today: date) -> tuple[bytes, bytes]:
    """The trip updates and the alerts, each as a message that lacks its header.

    `previous` compares the feed that Google may still have with the new one.
    """
    trips, alerts = gtfs_realtime_pb2.FeedMessage(), gtfs_realtime_pb2.FeedMessage()
    for told in told_stories(old, previous, today):
        for verdict in told.verdicts:
            if verdict.update:
                trips.entity.add(id=entity_id(verdict.trip), trip_update=verdict.update)
        ending = "" if told.comparison is old else ":previous"
        for kind, content in _alerts(told):
            alerts.entity.add(id=f"{kind}:{told.changed.id}{ending}", alert=content)
    return trips.SerializePartialToString(), alerts.SerializePartialToString()


def _alerts(told: Told) -> Iterator[tuple[str, Fields]]:
    comparison, changed, verdicts, annotated = told
    if not (changed.group.differences and verdicts):
        return
    not_shown = timed_calls(comparison, calls_not_shown(changed.changes[0]))
    if lost := list(_lost(verdicts)):
        yield "no-service", alert(comparison, changed, lost, not_shown) | {"effect": "NO_SERVICE"}
    if annotated:
        running = [selector(verdict.trip) for verdict in annotated]
        yield "alert", alert(comparison, changed, running, not_shown)


def _lost(verdicts: Iterable[Verdict]) -> Iterator[Fields]:
    for verdict in verdicts:
        if verdict.cancelled:
            yield selector(verdict.trip)
        yield from (selector(verdict.trip) | {"stop_id": stop} for stop in verdict.lost_stops)
