"""Which times can be trusted, and what a wrong one costs.

A wrong time abroad costs that call and nothing else. A Czech time that steps back is repaired if
the message declares it (§5.12) or if the step is small. Otherwise the path is rejected, and if it
is a reroute, the train keeps the timetable that it had before.
"""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from cis2gtfs.base import limits
from cis2gtfs.base.days import clock_text, union
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.calls.stopping import Calls, StoppingPattern, StoppingPatterns
from cis2gtfs.timetable.calls.times import in_real_time, slots_of
from cis2gtfs.timetable.schedules.changes import Schedule
from cis2gtfs.timetable.schedules.inheritance import days_moved
from cis2gtfs.timetable.schedules.publishable import LeftOut, leave_out


def check_times(
    schedules: Sequence[Schedule], patterns: StoppingPatterns, findings: Findings
) -> list[LeftOut]:
    """Mend or mark the schedules whose times are wrong. Returns the paths that are rejected."""
    by_id, rejected = {schedule.path.id: schedule for schedule in schedules}, []
    # A rejected reroute gives days back to its original, so the original is checked after it.
    for schedule in sorted(schedules, key=lambda own: -own.depth):
        times = schedule.path.times.tolist()
        if not schedule.days or (times == sorted(times) and not schedule.path.itinerary.untimed):
            continue
        if fault := _repair(schedule, patterns, findings):
            schedule.rejected = True
            shown = _give_back(schedule, by_id)
            cause = verbatim(fault, shown, between=". ")
            rejected.append(leave_out(schedule, Code.PATH_REJECTED, cause, findings))
    return rejected


def _repair(schedule: Schedule, patterns: StoppingPatterns, findings: Findings) -> Text | None:
    """Repair a path's times. If they are beyond repair, return the fault."""
    path = schedule.path
    stopping = patterns.of(path.itinerary)
    if stopping.fault:
        return stopping.fault
    times = in_real_time(path.times, schedule.days)[0]
    if wrong := {p for calls in stopping.journeys for p in _wrong_abroad(stopping, calls, times)}:
        path = schedule.path = _untimed(path, wrong)
        stopping = patterns.of(path.itinerary)
    undeclared = []
    for calls in stopping.journeys:
        for before, after in pairwise(slots_of(calls, runs_on=False)):
            between = stopping.attributes[before // 2 : after // 2 + 1]
            if times[after] < times[before] and not any(point.steps_back for point in between):
                step = Text(
                    "its time goes back from {before} to {after} at {name}",
                    before=clock_text(path.times[before]),
                    after=clock_text(path.times[after]),
                    name=stopping.locations[after // 2].name,
                )
                if times[before] - times[after] > 60 * limits.STEP_BACK_MINUTES:
                    return step
                undeclared.append(step)
    if undeclared:
        detail = verbatim(path.id, undeclared[0], between=": ")
        findings.add(Code.TIME_REPAIRED, detail, path.file, schedule.number)
    return None


def _wrong_abroad(stopping: StoppingPattern, calls: Calls, times: Sequence[int]) -> Iterator[int]:
    """The fewest calls abroad that must go, so that the others fit the Czech times and each
    other."""
    abroad = [stopping.locations[point].abroad for point in calls]
    if not any(abroad):
        return
    own = [times[slot] for slot in slots_of(calls, runs_on=False)]
    czech = [(slot, time) for slot, time in enumerate(own) if not abroad[slot // 2]]
    low, high = [min(own)] * len(own), [max(own)] * len(own)
    for slot, time in czech:
        low[slot] = high[slot] = time
    low, high = list(accumulate(low, max)), list(accumulate(reversed(high), min))[::-1]
    # For each length, the run of calls in order that ends soonest, as a list linked backwards.
    ends: list[int] = []
    last_calls: list[int] = []
    previous: dict[int, int] = {}
    for call in range(len(calls)):
        arrival, departure = own[2 * call : 2 * call + 2]
        if abroad[call] and low[2 * call] <= arrival <= departure <= high[2 * call]:
            length = bisect_right(ends, arrival)
            if length == len(ends) or departure < ends[length]:
                previous[call] = last_calls[length - 1] if length else -1
                ends[length : length + 1], last_calls[length : length + 1] = [departure], [call]
    kept, call = set(), last_calls[-1] if last_calls else -1
    while call >= 0:
        kept.add(call)
        call = previous[call]
    yield from (point for call, point in enumerate(calls) if abroad[call] and call not in kept)


def _untimed(path: TrainPath, points: set[int]) -> TrainPath:
    """The path as if its message gave no time at those points."""
    untimed = points.union(path.itinerary.untimed)
    times = array("i", path.times)
    clock = next((times[2 * n] for n in range(len(times) // 2) if n not in untimed), times[0])
    for point in range(len(times) // 2):
        if point in untimed:
            times[2 * point] = times[2 * point + 1] = clock
        clock = times[2 * point + 1]
    itinerary = replace(path.itinerary, untimed=tuple(sorted(untimed)))
    return replace(path, itinerary=itinerary, times=times)


def _give_back(rejected: Schedule, by_id: Mapping[str, Schedule]) -> Text:
    """Let the originals run on the days of a rejected reroute. Returns what passengers are shown.

    A cancellation of the original does not stand in the way, as the reroute says that it runs.
    """
    path, shown = rejected.path, []
    lost = (path.days - rejected.days).shifted(-days_moved(path))
    for original in filter(None, map(by_id.get, path.reroute.replaces if path.reroute else ())):
        own = [c for c in original.changes if c.by == path.id]
        for change in own:
            given, change.days = change.days - lost, change.days & lost
            if not change.section:
                taken = [c.days for c in original.changes if c.is_reroute and not c.section]
                original.days |= (given & original.path.days) - union(taken)
            shown.append(original.path.id)
    if shown:
        return Text("Passengers are shown the earlier timetable, {id}", id=", ".join(shown))
    return Text("Passengers are not shown this train")
