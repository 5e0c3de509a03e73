"""The trip updates that turn an old run into the new one.

A *ride* is a part of the new run that passengers make in one vehicle. Each vehicle of the old run
keeps the calls that it shares with one ride, and skips the others. So a train never runs across a
section that a bus serves. The hops that no old vehicle keeps become `NEW` trips.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from cis2gtfs.compare.diff.differences import aligned
from cis2gtfs.compare.diff.runs import ChangedRun, DatedTrip, Run, RunCall
from cis2gtfs.compare.realtime.kept_trips import Fields, descriptor, updates_of_vehicle
from cis2gtfs.compare.realtime.new_trips import new_trip
from cis2gtfs.compare.realtime.old_ids import OldIds

# For each call that a vehicle keeps, the index of that call in the new run.
_Kept = dict[int, int]


class Updates(NamedTuple):
    trip_updates: list[Fields]
    # The descriptors of the run's trips afterwards, whether or not they needed an update.
    running: list[Fields]
    cancelled: list[Fields]
    # The stations of the new run at which the old feed has no stop, so that they cannot be shown.
    unknown_stations: list[str]


def updates(change: ChangedRun, old_ids: OldIds, whole_rides: bool) -> Updates:
    """With `whole_rides`, a ride that has calls which the old trips lack replaces those trips.

    An update cannot add a call, so only a `NEW` trip lets a planner offer the whole ride. Without
    `whole_rides` the old trips keep what they can, which suits a consumer that takes no `NEW`
    trips.
    """
    found, calls = Updates([], [], [], []), change.new.calls() if change.new else []
    vehicles = _vehicles(change.old) if change.old else []
    free = {hop for hop, call in enumerate(calls) if call.leaves_by}
    kept = []
    for vehicle in vehicles:
        kept.append(_match(vehicle, calls, free))
        free -= _hops(kept[-1])
    for ride in _rides(calls, set(range(len(calls)))) if whole_rides else ():
        serving = [n for n, own in enumerate(kept) if not _hops(own).isdisjoint(ride)]
        if not (
            free.isdisjoint(ride) and all(_is_whole(vehicles[n], kept[n], calls) for n in serving)
        ):
            free.update(ride)
            kept = [{} if n in serving else own for n, own in enumerate(kept)]
    for vehicle, own in zip(vehicles, kept, strict=True):
        trips = [descriptor(dated, "SCHEDULED" if own else "CANCELED") for dated in vehicle.trips]
        (found.running if own else found.cancelled).extend(trips)
        if own:
            found.trip_updates.extend(
                updates_of_vehicle(vehicle, {n: calls[at] for n, at in own.items()})
            )
        else:
            found.trip_updates.extend({"trip": trip} for trip in trips)
    if change.new and free:
        routes = [dated.trip.route for vehicle in vehicles for dated in vehicle.trips]
        for ride in _rides(calls, free):
            update, unknown = new_trip(change.new, ride, routes, old_ids)
            found.unknown_stations.extend(unknown)
            if update:
                found.trip_updates.append(update)
                found.running.append(update["trip"])
    return found


def _vehicles(run: Run) -> list[Run]:
    """Split a run into its blocks. MOTIS joins the trips of a block, so they are updated
    together."""

    def goes_on(before: DatedTrip, after: DatedTrip) -> bool:
        return (
            bool(before.trip.block)
            and (before.trip.block, before.service_day) == (after.trip.block, after.service_day)
            and before.content.stations[-1] == after.content.stations[0]
            and before.trip.route.mode is after.trip.route.mode
        )

    vehicles = [[run.trips[0]]]
    for before, after in pairwise(run.trips):
        if not goes_on(before, after):
            vehicles.append([])
        vehicles[-1].append(after)
    return list(map(Run, vehicles))


def _rides(calls: Sequence[RunCall], hops: set[int]) -> Iterator[list[int]]:
    """Group those hops into unbroken stretches of one mode. A hop has its first call's index."""
    for mode, ride in groupby(range(len(calls)), lambda hop: hop in hops and calls[hop].leaves_by):
        if mode:
            yield list(ride)


def _match(vehicle: Run, calls: Sequence[RunCall], free: set[int]) -> _Kept:
    """Match an old vehicle's calls to one free ride. Under two matches mean that it is
    cancelled."""
    best: _Kept = {}
    stations = [call.station for call in vehicle.calls()] if free else []
    for ride in _rides(calls, free):
        if calls[ride[0]].leaves_by is vehicle.trips[0].trip.route.mode:
            pairs = aligned(stations, [call.station for call in calls[ride[0] : ride[-1] + 2]])
            if len(pairs) > max(len(best), 1):
                best = {old: ride[0] + new for old, new in pairs.items()}
    return best


def _hops(kept: _Kept) -> set[int]:
    return set(range(min(kept.values(), default=0), max(kept.values(), default=0)))


def _is_whole(vehicle: Run, kept: _Kept, calls: Sequence[RunCall]) -> bool:
    """Whether it lacks no new call, and still calls where one of its trips hands over to the next.

    OpenTripPlanner keeps passengers seated only at a call that is not skipped. An update cannot
    turn the end of a trip into a departure for abroad either.
    """
    if calls[kept[max(kept)]].runs_on and vehicle.calls()[max(kept)].departure is None:
        return False
    junctions = [offset for offset in vehicle.offsets if min(kept) < offset < max(kept)]
    return len(kept) == len(_hops(kept)) + 1 and all(offset in kept for offset in junctions)
