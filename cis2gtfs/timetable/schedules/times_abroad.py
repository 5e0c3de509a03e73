"""A wrong time abroad costs that call and nothing else, as times there are only informative.

For example, a train calls at Břeclav 10:00 and then abroad at 10:20, 09:35 and 10:50. The call at
09:35 is left out.
"""

from array import array
from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

from cis2gtfs.base import slots
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.timetable.calls.stopping import Calls, StoppingPattern
from cis2gtfs.timetable.calls.times import slots_of


def wrong_calls_abroad(stopping: StoppingPattern, calls: Calls, times: Sequence[int]) -> list[int]:
    """The fewest calls abroad that must go for the rest to fit the Czech times and each other."""
    abroad = [call for call, point in enumerate(calls) if stopping.locations[point].abroad]
    at_calls = [times[slot] for slot in slots_of(calls, runs_on=False)]
    earliest, latest = _czech_bounds(at_calls, set(abroad))
    stays = {
        call: (at_calls[slots.arrival(call)], at_calls[slots.departure(call)]) for call in abroad
    }
    fitting = {
        call: (arrival, departure)
        for call, (arrival, departure) in stays.items()
        if earliest[slots.arrival(call)] <= arrival <= departure <= latest[slots.arrival(call)]
    }
    kept = _most_in_order(fitting)
    return [calls[call] for call in abroad if call not in kept]


def _czech_bounds(times: Sequence[int], abroad: Collection[int]) -> tuple[list[int], list[int]]:
    """For each time, the highest Czech time up to it and the lowest from it on."""
    low, high = [min(times)] * len(times), [max(times)] * len(times)
    for slot, time in enumerate(times):
        if slots.point(slot) not in abroad:
            low[slot] = high[slot] = time
    return list(accumulate(low, max)), list(accumulate(reversed(high), min))[::-1]


def _most_in_order(stays: Mapping[int, tuple[int, int]]) -> set[int]:
    """The most calls whose arrivals and departures never go back: a longest rising subsequence."""
    # For each length, the series of that length which ends soonest: when, and at which call.
    ends: list[int] = []
    last_calls: list[int] = []
    previous: dict[int, int | None] = {}
    for call, (arrival, departure) in stays.items():
        length = bisect_right(ends, arrival)
        previous[call] = last_calls[length - 1] if length else None
        if length == len(ends):
            ends.append(departure)
            last_calls.append(call)
        elif departure < ends[length]:
            ends[length], last_calls[length] = departure, call
    kept = set()
    member = last_calls[-1] if last_calls else None
    while member is not None:
        kept.add(member)
        member = previous[member]
    return kept


def without_times_at(path: TrainPath, points: Collection[int]) -> TrainPath:
    """The path as if its message gave no time at those points."""
    untimed = {*points, *path.itinerary.untimed}
    times = array("i", path.times)
    all_points = range(len(path.itinerary.locations))
    clock = next(
        (times[slots.arrival(point)] for point in all_points if point not in untimed), times[0]
    )
    for point in all_points:
        if point in untimed:
            times[slots.arrival(point)] = times[slots.departure(point)] = clock
        clock = times[slots.departure(point)]
    itinerary = replace(path.itinerary, untimed=tuple(sorted(untimed)))
    return replace(path, itinerary=itinerary, times=times)
