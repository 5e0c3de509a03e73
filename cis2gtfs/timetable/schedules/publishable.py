"""Which paths have something to publish: a day, sound times and a public hop."""

from collections.abc import Iterable
from typing import NamedTuple

from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.deferred import report
from cis2gtfs.timetable.calls.stopping import StoppingPattern, StoppingPatterns
from cis2gtfs.timetable.schedules.schedule import Schedule


class Running(NamedTuple):
    schedule: Schedule
    stopping: StoppingPattern


class LeftOut(NamedTuple):
    """A path that is rejected, or carries no passengers."""

    path: TrainPath
    code: Code
    cause: Text


def leave_out(schedule: Schedule, code: Code, cause: Text, findings: Findings) -> LeftOut:
    path = schedule.path
    findings.add(
        code, verbatim(path.id, cause, between=": "), path.file, path.number, schedule.about
    )
    return LeftOut(path, code, cause)


def company_without_passengers(
    path: TrainPath, stopping: StoppingPattern, mappings: Mappings
) -> str:
    """Such a company, if the path names one in its TR or as its carrier."""
    named = stopping.operators | {path.train_id.partition("_")[0]}
    return min(named & mappings.without_passengers, default="")


def find_running(
    schedules: Iterable[Schedule],
    patterns: StoppingPatterns,
    mappings: Mappings,
    findings: Findings,
) -> tuple[list[Running], list[LeftOut]]:
    """A path that is rejected, or that changes took every day from, is in neither list."""
    running, left_out = [], []
    for schedule in schedules:
        path = schedule.path
        if not path.days:
            cause = Text("its calendar is empty")
            left_out.append(leave_out(schedule, Code.NO_PASSENGER_SERVICE, cause, findings))
        if schedule.rejected or not schedule.days:
            continue
        stopping = patterns.of(path.itinerary)
        if company := company_without_passengers(path, stopping, mappings):
            cause = Text(
                "it belongs to {company} ({name}), which carries no passengers",
                company=company,
                name=mappings.operator(company).name,
            )
            left_out.append(leave_out(schedule, Code.NO_PASSENGER_SERVICE, cause, findings))
            continue
        for code, detail in stopping.deferred:
            if code.strict:  # A filter may take one path of the itinerary and not another.
                findings.add_once(code, detail, path.file, path.number, schedule.about)
            else:
                report([(code, detail)], path, findings)
        if not stopping.journeys:
            cause = Text("it has no public hop")
            left_out.append(leave_out(schedule, Code.NO_PASSENGER_SERVICE, cause, findings))
            continue
        running.append(Running(schedule, stopping))
        report([(Code.UNKNOWN_CODE, name) for name in path.unknown], path, findings)
        report(
            [(Code.NOTE_DROPPED, cause) for cause in path.unreadable_annotations], path, findings
        )
    return running, left_out
