"""Which times can be trusted, and what a wrong one costs.

A Czech time that steps back is repaired if it lacks a day, if the message declares the step
(§5.12), or if no time must be lowered far. Otherwise the path is rejected, and if it is a reroute,
the train keeps the timetable that it had before.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cis2gtfs.base import limits, slots
from cis2gtfs.base.days import clock_text
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.calls.stopping import StoppingPattern, StoppingPatterns
from cis2gtfs.timetable.calls.times import in_real_time, slots_of
from cis2gtfs.timetable.schedules.publishable import LeftOut, leave_out
from cis2gtfs.timetable.schedules.rejected_reroutes import given_back, what_is_shown
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.schedules.stray_days import without_stray_days, years_that_fit
from cis2gtfs.timetable.schedules.times_abroad import without_times_at, wrong_calls_abroad
from cis2gtfs.timetable.schedules.wrong_offsets import NEARLY_A_DAY, with_right_days


def repair_times(
    schedules: Sequence[Schedule], patterns: StoppingPatterns, findings: Findings
) -> tuple[list[Schedule], list[LeftOut]]:
    """The same schedules with their times and days mended, and the paths that are beyond that."""
    by_id, rejected = {schedule.path.id: schedule for schedule in schedules}, []
    years = years_that_fit(schedules)
    # A rejected reroute gives days back to its original, so the original is checked after it.
    for key in sorted(by_id, key=lambda key: -by_id[key].depth):
        schedule, fault = by_id[key], None
        if schedule.path.year in years:
            schedule, fault = without_stray_days(schedule, findings)
        if not fault:
            schedule, fault = _repaired(schedule, patterns, findings)
        by_id[key] = schedule._replace(rejected=True) if fault else schedule
        if fault:
            originals = given_back(schedule, by_id, findings)
            by_id |= {original.path.id: original for original in originals}
            cause = verbatim(fault, what_is_shown(originals), between=". ")
            rejected.append(leave_out(schedule, Code.PATH_REJECTED, cause, findings))
    return list(by_id.values()), rejected


def _repaired(
    schedule: Schedule, patterns: StoppingPatterns, findings: Findings
) -> tuple[Schedule, Text | None]:
    """The schedule with its times mended, and the fault if they cannot be."""
    path = schedule.path
    rising = (
        list(path.times) == sorted(path.times) and path.times[-1] - path.times[0] < NEARLY_A_DAY
    )
    if not schedule.days or (rising and not path.itinerary.untimed):
        return schedule, None
    stopping = patterns.of(path.itinerary)
    if stopping.fault:
        return schedule, stopping.fault
    path = with_right_days(path, stopping, findings)
    times, _ = in_real_time(path.times, schedule.days)
    wrong = [p for calls in stopping.journeys for p in wrong_calls_abroad(stopping, calls, times)]
    if wrong:
        path = without_times_at(path, wrong)
        stopping = patterns.of(path.itinerary)
    schedule = schedule._replace(path=path)
    steps = list(_undeclared_steps_back(stopping, times))
    if not steps:
        return schedule, None
    worst = max(steps, key=lambda step: step.seconds)
    cause = Text(
        "its time goes back from {before} to {after} at {name}",
        before=clock_text(path.times[worst.start]),
        after=clock_text(path.times[worst.end]),
        name=stopping.locations[slots.point(worst.end)].name,
    )
    if worst.seconds > 60 * limits.STEP_BACK_MINUTES:
        return schedule, cause
    detail = verbatim(path.id, cause, between=": ")
    findings.add(Code.TIME_REPAIRED, detail, path.file, schedule.number)
    return schedule, None


class _StepBack(NamedTuple):
    """How far the time has gone back in all, from one slot to a later one."""

    start: int
    end: int
    seconds: int


def _undeclared_steps_back(stopping: StoppingPattern, times: Sequence[int]) -> Iterator[_StepBack]:
    """Steps add up until the time has caught up again. One that a point declares does not count."""
    for calls in stopping.journeys:
        start = behind = 0
        for before, after in pairwise(slots_of(calls, runs_on=False)):
            step = times[before] - times[after]
            between = stopping.attributes[slots.point(before) : slots.point(after) + 1]
            if step > 0 and any(point.steps_back for point in between):
                continue
            if not behind:
                start = before
            behind = max(behind + step, 0)
            if behind:
                yield _StepBack(start, after, behind)
