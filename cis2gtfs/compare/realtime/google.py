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
from cis2gtfs.compare.realtime.fates import Verdict, calls_not_shown, fates
from cis2gtfs.compare.realtime.kept_trips import Fields, entity_id
from cis2gtfs.compare.realtime.week import Story, stories


def for_google(comparison: Comparison, today: date) -> tuple[bytes, bytes]:
    """The trip updates and the alerts, each as a message that lacks its header."""
    trips, alerts = gtfs_realtime_pb2.FeedMessage(), gtfs_realtime_pb2.FeedMessage()
    for story in stories(comparison, today):
        verdicts = [fate.verdict() for change in story.changes for fate in fates(change)]
        for verdict in verdicts:
            if verdict.update:
                trips.entity.add(id=entity_id(verdict.trip), trip_update=verdict.update)
        running = [verdict for verdict in verdicts if not verdict.cancelled]
        for kind, content in _alerts(comparison, story, verdicts, running):
            alerts.entity.add(id=f"{kind}:{story.id}", alert=content)
    return trips.SerializePartialToString(), alerts.SerializePartialToString()


def _alerts(
    comparison: Comparison, story: Story, verdicts: list[Verdict], running: list[Verdict]
) -> Iterator[tuple[str, Fields]]:
    if not (story.group.differences and verdicts):
        return
    not_shown = timed_calls(comparison, calls_not_shown(story.changes[0]))
    if lost := list(_lost(verdicts)):
        yield "no-service", alert(comparison, story, lost, not_shown) | {"effect": "NO_SERVICE"}
    if running:
        yield "alert", alert(comparison, story, [selector(own.trip) for own in running], not_shown)


def _lost(verdicts: Iterable[Verdict]) -> Iterator[Fields]:
    for verdict in verdicts:
        if verdict.cancelled:
            yield selector(verdict.trip)
        yield from (selector(verdict.trip) | {"stop_id": stop} for stop in verdict.lost_stops)
