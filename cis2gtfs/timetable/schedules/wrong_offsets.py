"""A Czech time that steps by about a day has the wrong day in its `Offset`.

For example, 23:59 and then 00:00 with the same offset are one minute apart: a day is missing. And
10:32 and then 10:29 of the next day are a step back by three minutes, which the source took for
midnight: there is a day too many.
"""

from array import array
from dataclasses import replace

from cis2gtfs.base import limits, slots
from cis2gtfs.base.days import DAY
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.calls.stopping import StoppingPattern

# A step is about a day if it is at least this long.
NEARLY_A_DAY = 18 * 3600


def with_right_days(path: TrainPath, stopping: StoppingPattern, findings: Findings) -> TrainPath:
    """A train may stand for a day between two journeys, but not with passengers aboard."""
    locations, times = path.itinerary.locations, array("i", path.times)
    rides = [slots.ride(calls[0], calls[-1]) for calls in stopping.journeys]
    # The last Czech time so far, and the days that were added to it.
    before, added = None, 0
    first_wrong: tuple[int, int] | None = None
    for slot, written in enumerate(path.times):
        point = slots.point(slot)
        if locations[point].abroad or point in path.itinerary.untimed:
            # A time abroad proves nothing, but it goes on from a day that was taken off.
            if added < 0 and before is not None and written - before >= NEARLY_A_DAY:
                times[slot] += added * DAY
            continue
        step = 0 if before is None else written - before
        days = (abs(step) + DAY - NEARLY_A_DAY) // DAY
        aboard = any(ride.start < slot < ride.stop for ride in rides)
        added = days if step < 0 else -days if aboard else max(-days, min(added, 0))
        before = times[slot] = written + added * DAY
        if added and not first_wrong:
            first_wrong = point, added
    if not first_wrong or max(map(abs, times)) >= (limits.OFFSET_DAYS + 1) * DAY:
        return path
    name = locations[first_wrong[0]].name
    cause = Text("its time at {name} lacks a day, which was added", name=name)
    if first_wrong[1] < 0:
        cause = Text("its time at {name} has a day too many, which was taken off", name=name)
    findings.add(Code.TIME_REPAIRED, verbatim(path.id, cause, between=": "), path.file, path.number)
    return replace(path, times=times)
