"""The realtime feed for OpenTripPlanner and MOTIS, with `NEW` trips for what no old trip keeps."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from google.transit import gtfs_realtime_pb2

from cis2gtfs.base.language import Text
from cis2gtfs.compare.diff.calls import RunCall
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.runs import ChangedRun, Run
from cis2gtfs.compare.realtime.alerts import alert, selector
from cis2gtfs.compare.realtime.kept_trips import Fields, descriptor, entity_id, updates_of_vehicle
from cis2gtfs.compare.realtime.matching import Kept, hops_of, matched, rides
from cis2gtfs.compare.realtime.new_trips import new_trip, route_extension
from cis2gtfs.compare.realtime.old_ids import OldIds
from cis2gtfs.compare.realtime.week import week_changes


class _Updates(NamedTuple):
    trip_updates: list[Fields]
    # The descriptors of the trips that then run, whether or not they needed an update.
    running: list[Fields]
    # The stations of the new run at which the old feed has no stop, so that they cannot be shown.
    unknown_stations: list[str]


def for_planners(comparison: Comparison, today: date) -> tuple[bytes, list[Text]]:
    """The trip updates and the alerts as a message that lacks its header, and any warning."""
    trips, alerts = gtfs_realtime_pb2.FeedMessage(), gtfs_realtime_pb2.FeedMessage()
    old_ids, unknown = OldIds(comparison), set[str]()
    for changed in week_changes(comparison, today):
        days = [_updates(change, old_ids) for change in changed.changes]
        for update in (update for day in days for update in day.trip_updates):
            route = update.pop("route", None)
            entity = trips.entity.add(id=entity_id(update["trip"]), trip_update=update)
            if route:
                entity.trip_update.trip.MergeFromString(route_extension(route))
        names = dict.fromkeys(comparison.names[key] for day in days for key in day.unknown_stations)
        unknown.update(names)
        # MOTIS brings back a cancelled trip that an alert names.
        named = [selector(trip) for day in days for trip in day.running]
        if named and changed.entry.differences:
            content = alert(comparison, changed, named, list(names))
            alerts.entity.add(id=f"alert:{changed.id}", alert=content)
    message = trips.SerializePartialToString() + alerts.SerializePartialToString()
    warning = Text(
        "{feed} has no stop at {stations}, so the updates leave out the calls there. Hand "
        "the new feed to the planner to show them.",
        feed=comparison.old.path,
        stations=", ".join(sorted(unknown)),
    )
    return message, [warning] if unknown else []


def _updates(change: ChangedRun, old_ids: OldIds) -> _Updates:
    """Turn the old run into the new one.

    An update cannot add a call, so only a `NEW` trip lets a planner offer the whole of a ride that
    has calls which the old trips lack. Such a ride therefore replaces those trips.
    """
    found, calls = _Updates([], [], []), change.new.calls() if change.new else []
    kept, new_rides = matched(change.old, calls, whole_blocks=True), []
    for ride in rides(calls, set(range(len(calls)))):
        serving = {
            vehicle: its_calls
            for vehicle, its_calls in kept.items()
            if hops_of(its_calls).intersection(ride)
        }
        covered = set(ride) == set().union(*map(hops_of, serving.values()))
        if not (covered and all(_is_whole(*item, calls) for item in serving.items())):
            new_rides.append(ride)
            kept |= {vehicle: {} for vehicle in serving}
    for vehicle, its_calls in kept.items():
        if its_calls:
            found.running.extend(descriptor(dated, "SCHEDULED") for dated in vehicle.trips)
            found.trip_updates.extend(
                updates_of_vehicle(vehicle, {n: calls[at] for n, at in its_calls.items()})
            )
        else:
            found.trip_updates.extend({"trip": descriptor(d, "CANCELED")} for d in vehicle.trips)
    routes = [dated.trip.route for vehicle in kept for dated in vehicle.trips]
    for ride in new_rides:
        assert change.new
        update, unknown = new_trip(change.new, ride, routes, old_ids)
        found.unknown_stations.extend(unknown)
        if update:
            found.trip_updates.append(update)
            found.running.append(update["trip"])
    return found


def _is_whole(vehicle: Run, kept: Kept, calls: Sequence[RunCall]) -> bool:
    """Whether it lacks no new call, and still calls where one of its trips hands over to the next.

    OpenTripPlanner keeps passengers seated only at a call that is not skipped. An update cannot
    turn the end of a trip into a departure for abroad either.
    """
    if calls[kept[max(kept)]].runs_on and vehicle.calls()[max(kept)].departure is None:
        return False
    junctions = [offset for offset in vehicle.offsets if min(kept) < offset < max(kept)]
    return len(kept) == len(hops_of(kept)) + 1 and all(offset in kept for offset in junctions)
