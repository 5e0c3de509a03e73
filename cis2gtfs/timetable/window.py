"""A window only leaves out days. All else is worked out from all days, and is cut last.

To save time, only the paths that can have a bearing on the window get their times, notes and trips.
"""

import math
from collections.abc import Iterable, Sequence

from cis2gtfs.base import limits, slots
from cis2gtfs.base.days import DAY, Days, Window
from cis2gtfs.model import Journey, Link
from cis2gtfs.timetable.links.matching import Span, candidates
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.layouts import LaidOutPath, Layout
from cis2gtfs.timetable.trips.path_journeys import PathJourney, journey_times


def needed_for(window: Window, paths: Sequence[LaidOutPath]) -> Sequence[LaidOutPath]:
    """Choose the paths that may run in the window, or may be linked, or may merge with either.

    A link on any day can decide a trip's headsign, its block and its handover stop.
    """
    if window == Window():
        return paths
    journeys = [(path.schedule, layout, days) for path in paths for layout, days in path.journeys]
    linked = {
        journeys[index][0].path.id
        for candidate in candidates([_span(*journey) for journey in journeys])
        for index in (candidate.before, candidate.after)
    }
    near = window.widened(limits.OFFSET_DAYS + 1)
    inside = {
        schedule.path.id
        for schedule, _ in paths
        if near.cut(schedule.days) and _may_run_in(window, schedule)
    }
    # For each arrival, how far down a chain of reroutes a path can be and still matter. No path
    # gives its id to one that comes earlier in a chain, but any gives its days to a linked one.
    deepest: dict[tuple[str, int], float] = {}
    for schedule, layout, _ in journeys:
        if schedule.path.id in linked or schedule.path.id in inside:
            arrival = _arrival(schedule, layout)
            depth = math.inf if schedule.path.id in linked else schedule.depth
            deepest[arrival] = max(depth, deepest.get(arrival, 0))
    needed = inside | {
        schedule.path.id
        for schedule, layout, _ in journeys
        if deepest.get(_arrival(schedule, layout), -1) >= schedule.depth
    }
    return [path for path in paths if path.schedule.path.id in needed]


def _may_run_in(window: Window, schedule: Schedule) -> bool:
    days = schedule.days
    return bool(window.cut(days) or window.cut(schedule.path.departures(days)))


def _arrival(schedule: Schedule, layout: Layout) -> tuple[str, int]:
    """The number and the time of day at a journey's end. Journeys that merge share both."""
    return schedule.number, schedule.path.times[slots.arrival(layout.calls[-1])] % DAY


def _span(schedule: Schedule, layout: Layout, days: Days) -> Span:
    times = schedule.path.times
    departure, arrival = (
        times[slots.departure(layout.calls[0])],
        times[slots.arrival(layout.calls[-1])],
    )
    shift = departure // DAY
    departure, arrival = departure - shift * DAY, arrival - shift * DAY
    if not layout.starts_here or list(times) != sorted(times):
        published = journey_times(schedule, layout)
        shift, departure, arrival = (
            published.shift,
            published.on_clock[0],
            published.on_clock[slots.arrival(-1)],
        )
    return Span(days.shifted(shift), schedule.number, layout.ends, departure, arrival)


def cut_to(
    window: Window, journeys: Iterable[Journey], sources: Iterable[list[PathJourney]]
) -> tuple[list[Journey], list[list[PathJourney]]]:
    """The journeys on their days in the window, each with those of its sources that have one."""
    kept, behind = [], []
    for journey, group in zip(journeys, sources, strict=True):
        if days := window.cut(journey.days):
            in_window = [source for source in group if window.cut(source.days)]
            paths = [source.path for source in in_window]
            path_ids = tuple(dict.fromkeys(path.id for path in paths))
            train_ids = tuple(dict.fromkeys(path.train_id for path in paths if path.train_id))
            kept.append(Journey(days, journey.trips, path_ids, train_ids))
            behind.append(in_window)
    return kept, behind


def links_in(window: Window, links: Iterable[Link]) -> list[Link]:
    """The links on the days on which both their journeys are in the window."""
    kept = []
    for link in links:
        if days := window.cut(window.cut(link.days).shifted(link.offset)).shifted(-link.offset):
            kept.append(link._replace(days=days))
    return kept
