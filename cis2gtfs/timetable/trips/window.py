"""Which paths need their times, notes and trips when only some days are wanted."""

from collections.abc import Sequence

from cis2gtfs.base.days import DAY, Window
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.layouts import LaidOutPath


def needed_for(window: Window, paths: Sequence[LaidOutPath]) -> Sequence[LaidOutPath]:
    """Choose the paths that may run in the window, or merge with one that does and so name it."""
    if window == Window():
        return paths
    inside = {own.schedule.path.id for own in paths if _may_run_in(window, own.schedule)}
    deepest: dict[tuple[str, int], int] = {}
    for own in paths:
        if own.schedule.path.id in inside:
            for arrival in _arrivals(own):
                deepest[arrival] = max(own.schedule.depth, deepest.get(arrival, 0))

    def may_give_an_id(own: LaidOutPath) -> bool:
        """No path gives its id to one that comes earlier in a chain of reroutes."""
        return any(deepest.get(arrival, -1) >= own.schedule.depth for arrival in _arrivals(own))

    return [own for own in paths if own.schedule.path.id in inside or may_give_an_id(own)]


def _may_run_in(window: Window, schedule: Schedule) -> bool:
    return bool(window.cut(schedule.days | schedule.path.departures(schedule.days)))


def _arrivals(own: LaidOutPath) -> list[tuple[str, int]]:
    """The number and the time of day at each journey's end. Journeys that merge share both."""
    number, times = own.schedule.number, own.schedule.path.times
    return [(number, times[2 * layout.calls[-1]] % DAY) for layout, _ in own.journeys]
