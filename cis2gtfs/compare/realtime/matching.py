"""Which calls of the new run the trips of the old run can keep.

A *ride* is a part of the new run that passengers make in one vehicle. Each vehicle of the old run
keeps the calls that it shares with one ride, and skips the others. So a train never runs across a
section that a bus serves. A *hop* leads from a call to the next, and has the index of the first.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from cis2gtfs.compare.diff.calls import RunCall
from cis2gtfs.compare.diff.differences import aligned
from cis2gtfs.compare.diff.runs import DatedTrip, Run

# For each call that a vehicle keeps, the index of that call in the new run.
Kept = dict[int, int]


def matched(old: Run | None, calls: Sequence[RunCall], whole_blocks: bool) -> dict[Run, Kept]:
    """Give each vehicle of the old run its calls. One that keeps none is cancelled.

    Without `whole_blocks`, the trips of a block that its ride does not need are set free. They may
    then serve another ride, or be cancelled by themselves.
    """
    free = {hop for hop, call in enumerate(calls) if call.leaves_by}
    found, waiting = {}, _vehicles(old) if old else []
    while waiting:
        vehicle = waiting.pop(0)
        kept = _match(vehicle, calls, free)
        if kept and not whole_blocks and len(parts := _split(vehicle, kept)) > 1:
            waiting = parts + waiting
        else:
            found[vehicle] = kept
            free -= hops_of(kept)
    return found


def _split(vehicle: Run, kept: Kept) -> list[Run]:
    """The trips that the kept calls need, followed by those before them and those after them."""
    first = bisect_right(vehicle.offsets, min(kept)) - 1
    end = bisect_left(vehicle.offsets, max(kept))
    parts = vehicle.trips[first:end], vehicle.trips[:first], vehicle.trips[end:]
    return [Run(trips) for trips in parts if trips]


def hops_of(kept: Kept) -> set[int]:
    return set(range(min(kept.values(), default=0), max(kept.values(), default=0)))


def rides(calls: Sequence[RunCall], hops: set[int]) -> Iterator[list[int]]:
    """Group those hops into unbroken stretches of one mode."""
    for mode, ride in groupby(range(len(calls)), lambda hop: hop in hops and calls[hop].leaves_by):
        if mode:
            yield list(ride)


def _vehicles(run: Run) -> list[Run]:
    """Split a run into its blocks, whose trips MOTIS joins and which are updated together."""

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


def _match(vehicle: Run, calls: Sequence[RunCall], free: set[int]) -> Kept:
    """Match an old vehicle's calls to the free ride that has the most of them, and at least two."""
    best: Kept = {}
    stations = [call.station for call in vehicle.calls()] if free else []
    for ride in rides(calls, free):
        if calls[ride[0]].leaves_by is vehicle.trips[0].trip.route.mode:
            pairs = aligned(stations, [call.station for call in calls[ride[0] : ride[-1] + 2]])
            if len(pairs) > max(len(best), 1):
                best = {old: ride[0] + new for old, new in pairs.items()}
    return best
