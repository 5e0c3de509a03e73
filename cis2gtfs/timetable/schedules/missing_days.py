"""A Czech time that steps back by nearly a day lacks that day in its `Offset`.

For example, 23:59 and then 00:00 with the same offset are one minute apart.
"""

from array import array
from dataclasses import replace
from itertools import pairwise

from cis2gtfs.base import limits, slots
from cis2gtfs.base.days import DAY
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings

_LONGEST_STEP_SECONDS = 6 * 3600
# A train that seems to stand for longer than this has a day too many, and not one too few.
_LONGEST_PAUSE_SECONDS = DAY - _LONGEST_STEP_SECONDS


def with_missing_days(path: TrainPath, findings: Findings) -> TrainPath:
    locations, times = path.itinerary.locations, array("i", path.times)
    czech = [
        slot
        for slot in range(len(times))
        if not locations[slots.point(slot)].abroad
        and slots.point(slot) not in path.itinerary.untimed
    ]
    mended = []
    for before, after in pairwise(czech):
        days = (times[before] - times[after] + _LONGEST_STEP_SECONDS) // DAY
        if days > 0:
            times[after] += days * DAY
            mended.append(after)
        if times[after] - times[before] > _LONGEST_PAUSE_SECONDS:
            return path
    if not mended or max(times) >= (limits.OFFSET_DAYS + 1) * DAY:
        return path
    cause = Text(
        "its time at {name} lacks a day, which was added",
        name=locations[slots.point(mended[0])].name,
    )
    findings.add(Code.TIME_REPAIRED, verbatim(path.id, cause, between=": "), path.file, path.number)
    return replace(path, times=times)
