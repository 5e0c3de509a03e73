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
from cis2gtfs.compare.realtime.fates import Fate, Verdict, calls_not_shown, fates
from cis2gtfs.compare.realtime.kept_trips import Fields, entity_id
from cis2gtfs.compare.realtime.two_feeds import as_planned, for_both
from cis2gtfs.compare.realtime.week import Story, stories


def for_google(old: Comparison, previous: Comparison | None, today: date) -> tuple[bytes, bytes]:
    """The trip updates and the alerts, each as a message that lacks its header.

    `previous` compares the feed that Google may still have with the new one. A trip and day that
    changes against both feeds is told with the story of `old`.
    """
    trips, alerts = gtfs_realtime_pb2.FeedMessage(), gtfs_realtime_pb2.FeedMessage()

    def tell(
        comparison: Comparison, story: Story, told: list[Verdict], running: list[Verdict]
    ) -> None:
        for verdict in told:
            if verdict.update:
                trips.entity.add(id=entity_id(verdict.trip), trip_update=verdict.update)
        for kind, content in _alerts(comparison, story, told, running):
            key = f"{kind}:{story.id}" if comparison is old else f"{kind}:{story.id}:previous"
            alerts.entity.add(id=key, alert=content)

    of_old, of_previous = _fates(old, today), _fates(previous, today) if previous else []
    in_old, in_previous = (
        {fate.key: fate for _, own in found for fate in own} for found in (of_old, of_previous)
    )
    unchanged_in_old = as_planned(old.old, in_previous.keys() - in_old.keys())
    if previous:
        in_previous |= as_planned(previous.old, in_old.keys() - in_previous.keys())
    for story, own in of_old:
        told = [for_both(fate, in_previous.get(fate.key)) for fate in own]
        running = [verdict for fate, verdict in zip(own, told, strict=True) if not fate.cancelled]
        tell(old, story, told, running)
    for story, own in of_previous:
        assert previous
        alone = [f.verdict() for f in own if f.key not in in_old and f.key not in unchanged_in_old]
        # The story is not true of these for the old feed, so they get no alert that annotates them.
        shared = [for_both(unchanged_in_old[f.key], f) for f in own if f.key in unchanged_in_old]
        tell(previous, story, alone + shared, [one for one in alone if not one.cancelled])
    return trips.SerializePartialToString(), alerts.SerializePartialToString()


def _fates(comparison: Comparison, today: date) -> list[tuple[Story, list[Fate]]]:
    return [
        (story, [fate for change in story.changes for fate in fates(change)])
        for story in stories(comparison, today)
    ]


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
