"""The plan names things, and changes only run trains.

A station's id, a route's id, label and name, and a direction come from the annual plan and the
user's tables, before any cancellation. What only a change brings joins what the plan has, or is
new, and takes nothing over. So each of these is settled on the first `Stage` that has it.
"""

from collections.abc import Iterable
from enum import IntEnum

from cis2gtfs.base.years import first_day
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.stopping import StoppingPatterns
from cis2gtfs.timetable.schedules.numbers import public_number
from cis2gtfs.timetable.schedules.publishable import Running, company_without_passengers
from cis2gtfs.timetable.schedules.schedule import AD_HOC, Schedule


class Stage(IntEnum):
    # The trains of the annual plan, as they were first planned.
    ANNUAL = 0
    # The trains that were added later, as they were first planned.
    ADDED = 1
    # What runs after all changes.
    RUNNING = 2


def is_annual(path: TrainPath) -> bool:
    return not path.reroute and AD_HOC not in path.id and path.created.date() < first_day(path.year)


def stages(
    schedules: Iterable[Schedule],
    running: list[Running],
    patterns: StoppingPatterns,
    mappings: Mappings,
) -> dict[Stage, list[Running]]:
    """The paths of each stage, in the order of the stages."""
    found: dict[Stage, list[Running]] = {Stage.ANNUAL: [], Stage.ADDED: [], Stage.RUNNING: running}
    for plan in dict.fromkeys(schedule.plan for schedule in schedules):
        stopping = patterns.of(plan.itinerary)
        if not company_without_passengers(plan, stopping, mappings):
            unchanged = Schedule(
                path=plan,
                days=plan.days,
                changes=(),
                oldest_copy=plan,
                replaces="",
                depth=0,
                head=plan,
                plan=plan,
                number=public_number(plan, patterns),
            )
            found[Stage.ANNUAL if is_annual(plan) else Stage.ADDED].append(
                Running(unchanged, stopping)
            )
    return found
