"""The GTFS Realtime entities that turn the old feed into the new one for a week."""

from collections.abc import Collection
from datetime import date

from google.transit import gtfs_realtime_pb2

from cis2gtfs.base.day_words import as_ranges
from cis2gtfs.base.language import Text
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.realtime.alerts import alert
from cis2gtfs.compare.realtime.files import Realtime
from cis2gtfs.compare.realtime.new_trips import route_extension
from cis2gtfs.compare.realtime.old_ids import OldIds
from cis2gtfs.compare.realtime.updates import updates
from cis2gtfs.compare.realtime.week import Story, stories, week_from


def realtime(comparison: Comparison, today: date, kinds: Collection[str]) -> Realtime:
    """Make the entities of the wanted kinds of file: `realtime`, `trip_updates` or `alerts`.

    The first is for planners. The other two are for Google, which takes no `NEW` trips.
    """
    old, warnings = comparison.old, []
    if uncovered := week_from(today) - comparison.days:
        warnings.append(
            Text(
                "the feeds do not both cover {days}, so those days get no update.",
                days=as_ranges(uncovered),
            )
        )
    groups = list(stories(comparison, today))
    entities, unknown = {}, set[str]()
    if "realtime" in kinds:
        entities["realtime"] = b"".join(_entities(comparison, groups, unknown, for_planners=True))
    if {"trip_updates", "alerts"}.intersection(kinds):
        entities["trip_updates"], entities["alerts"] = _entities(
            comparison, groups, unknown, for_planners=False
        )
    if unknown:
        warnings.append(
            Text(
                "{feed} has no stop at {stations}, so the updates leave out the calls there. Hand "
                "the new feed to the planner to show them.",
                feed=old.path,
                stations=", ".join(sorted(comparison.names[station] for station in unknown)),
            )
        )
    return Realtime(today, old.zone, old.version, entities, warnings)


def _entities(
    comparison: Comparison,
    groups: list[Story],
    unknown_stations: set[str],
    for_planners: bool,
) -> tuple[bytes, bytes]:
    """The trip updates and the alerts, each as a message that lacks its header."""
    trips, alerts = gtfs_realtime_pb2.FeedMessage(), gtfs_realtime_pb2.FeedMessage()
    old_ids = OldIds(comparison)
    for story in groups:
        days = [updates(change, old_ids, whole_rides=for_planners) for change in story.changes]
        for own in days:
            unknown_stations.update(own.unknown_stations)
            for update in own.trip_updates:
                key, route = (
                    "{trip_id}:{start_date}".format_map(update["trip"]),
                    update.pop("route", None),
                )
                entity = trips.entity.add(id=key, trip_update=update)
                if route:
                    entity.trip_update.trip.MergeFromString(route_extension(route))
        # MOTIS brings back a cancelled trip that an alert names.
        if content := alert(comparison, story, days, on_cancelled_trips=not for_planners):
            alerts.entity.add(id=f"alert:{story.id}", alert=content)
    return trips.SerializePartialToString(), alerts.SerializePartialToString()
