"""Cuts each path into journeys and legs, with their days but without times and notes.

That is all that naming the routes needs, so a path outside the window goes no further. Paths repeat
a few thousand itineraries, and the cutting is done once for each.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import compress
from typing import NamedTuple

from cis2gtfs.base import limits
from cis2gtfs.base.days import DAY, Days, Window
from cis2gtfs.czptt.messages import Header, Itinerary
from cis2gtfs.findings import Findings
from cis2gtfs.model import Shape
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls import (
    Calls,
    ItineraryFinding,
    StoppingPattern,
    placed_calls,
    report,
    without,
)
from cis2gtfs.timetable.changes import Schedule, Section
from cis2gtfs.timetable.headsigns import headsign, origin, runs_from_the_start, runs_to_the_end
from cis2gtfs.timetable.legs import Cutter, Leg
from cis2gtfs.timetable.patterns import Patterns
from cis2gtfs.timetable.running import Running
from cis2gtfs.timetable.stations import Stations


@dataclass(slots=True, eq=False)
class JourneyPattern:
    """One journey of an itinerary, ready for any path's times."""

    stopping: StoppingPattern
    closed: tuple[Section, ...]
    calls: Calls
    legs: list[Leg]
    # For each leg.
    shapes: list[Shape]
    # How many legs its path has before it.
    legs_before: int
    # False if an earlier call was left out for lack of a position.
    starts_here: bool
    origin: str
    headsign: str


class CutPath(NamedTuple):
    schedule: Schedule
    # Each journey comes with its calendar days.
    journeys: Sequence[tuple[JourneyPattern, Days]]


def cut_into_legs(
    running: Iterable[Running],
    stations: Stations,
    patterns: Patterns,
    mappings: Mappings,
    findings: Findings,
) -> list[CutPath]:
    cutter = Cutter(mappings)

    def cut(
        stopping: StoppingPattern,
        closed: tuple[Section, ...],
        header: Header,
        noted: list[ItineraryFinding],
    ) -> Iterator[JourneyPattern]:
        before = 0
        for whole in without(stopping.journeys, closed):
            start = (
                header.origin
                if header.origin and runs_from_the_start(stopping, whole, closed)
                else None
            )
            end = (
                header.destination
                if header.destination and runs_to_the_end(stopping, whole, closed)
                else None
            )
            for calls in placed_calls(stopping, whole, stations.positions):
                legs = cutter.cut(stopping, calls, noted)
                yield JourneyPattern(
                    stopping,
                    closed,
                    calls,
                    legs,
                    [patterns.shape(stopping, calls[a], calls[b], mode) for a, b, mode, _ in legs],
                    before,
                    calls[0] == whole[0],
                    origin(stopping, calls[0], start, stations, mappings),
                    headsign(stopping, whole[-1], end, stations, mappings),
                )
                before += len(legs)

    known: dict[tuple[Itinerary, tuple[Section, ...], Header], list[JourneyPattern]] = {}
    cut_paths = []
    for schedule, stopping in running:
        path, journeys = schedule.path, []
        for closed, days in schedule.variants().items():
            if (own := known.get(key := (path.itinerary, closed, path.header))) is None:
                noted: list[ItineraryFinding] = []
                own = known[key] = list(cut(stopping, closed, path.header, noted))
                report(noted, path, findings)
            journeys += [(pattern, days) for pattern in own]
        cut_paths.append(CutPath(schedule, journeys))
    return cut_paths


def needed_for(window: Window, cut_paths: Sequence[CutPath]) -> Sequence[CutPath]:
    """Choose the paths that must be given their times for a window.

    A path is needed if it may run in the window, if it may merge with one that does and so give it
    its id, or if its times go back and it may have to be rejected.
    """
    if window == Window():
        return cut_paths

    def reaches(schedule: Schedule) -> bool:
        days, path = schedule.days, schedule.path
        near = days.start < last and days.start + days.bits.bit_length() > first
        return near and bool(window.cut(days) or window.cut(path.departures(days)))

    def arrivals(cut_path: CutPath) -> list[tuple[str, int]]:
        number, times = cut_path.schedule.number, cut_path.schedule.path.times
        return [(number, times[2 * pattern.calls[-1]] % DAY) for pattern, _ in cut_path.journeys]

    def may_give_an_id(cut_path: CutPath) -> bool:
        """No path gives its id to one that comes earlier in a chain of reroutes."""
        return any(deepest.get(key, -1) >= cut_path.schedule.depth for key in arrivals(cut_path))

    def goes_back(cut_path: CutPath) -> bool:
        times = cut_path.schedule.path.times.tolist()
        return times != sorted(times)

    first = (window.first or date.min).toordinal() - limits.OFFSET_DAYS - 1
    last = (window.last or date.max).toordinal() + limits.OFFSET_DAYS + 1
    reaching = [reaches(own.schedule) for own in cut_paths]
    inside = sorted(compress(cut_paths, reaching), key=lambda own: own.schedule.depth)
    deepest = {key: own.schedule.depth for own in inside for key in arrivals(own)}
    return [
        own
        for own, sure in zip(cut_paths, reaching, strict=True)
        if sure or may_give_an_id(own) or goes_back(own)
    ]
