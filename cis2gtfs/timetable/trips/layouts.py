"""Cuts each path into journeys and legs, with their days but without times and notes.

That is all that naming the routes needs, so a path outside the window goes no further. Paths repeat
a few thousand itineraries, and the cutting is done once for each.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import compress
from typing import NamedTuple

from cis2gtfs.base import limits
from cis2gtfs.base.days import DAY, Days, Window
from cis2gtfs.base.years import first_day
from cis2gtfs.czptt.messages import Header, Itinerary, TrainPath
from cis2gtfs.findings import Findings
from cis2gtfs.model import Mode, Shape
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.noted import ItineraryFinding, report
from cis2gtfs.timetable.calls.stopping import Calls, Section, StoppingPattern, placed_calls, without
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.schedules.publishable import Running
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.branding import Leg, LegCutter
from cis2gtfs.timetable.trips.headsigns import (
    headsign,
    is_beyond,
    origin,
    runs_from_the_start,
    runs_to_the_end,
)
from cis2gtfs.timetable.trips.patterns import Patterns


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
    # Whether the train carries passengers before its first call in the feed, and after its last.
    comes_from_beyond: bool
    goes_beyond: bool
    # See `Pattern.runs_on`.
    runs_on: bool
    # What the ids of its trips get if its line's label changed in the middle of its path's days.
    label_suffix: str
    origin: str
    headsign: str


# All that the cutting depends on: the points, the closed sections, the ends abroad, the day whose
# line labels hold, and the suffix of the ids.
_Variant = tuple[Itinerary, tuple[Section, ...], Header, date | None, str]


class CutPath(NamedTuple):
    schedule: Schedule
    # Each journey comes with its calendar days.
    journeys: Sequence[tuple[JourneyPattern, Days]]


def cut_into_legs(
    running: Sequence[Running],
    stations: Stations,
    patterns: Patterns,
    mappings: Mappings,
    findings: Findings,
) -> list[CutPath]:
    cutters = cache(lambda day: LegCutter(mappings.on(day)))

    def cut(key: _Variant, noted: list[ItineraryFinding]) -> Iterator[JourneyPattern]:
        itinerary, closed, header, labels_from, suffix = key
        stopping, before = stoppings[itinerary], 0
        destination = header.destination or stopping.ends_abroad_at
        for whole in without(stopping.journeys, closed):
            start = (
                header.origin
                if header.origin and runs_from_the_start(stopping, whole, closed)
                else None
            )
            end = destination if destination and runs_to_the_end(stopping, whole, closed) else None
            sign = headsign(stopping, whole[-1], end, stations, mappings)
            from_abroad = start is not None and is_beyond(start, stopping.codes[whole[0] :])
            to_abroad = end is not None and is_beyond(end, stopping.codes[: whole[-1] + 1])
            for calls in placed_calls(stopping, whole, stations.positions):
                legs, last = cutters(labels_from).cut(stopping, calls, noted), calls[-1]
                leaves = to_abroad if last == whole[-1] else stopping.locations[whole[-1]].abroad
                yield JourneyPattern(
                    stopping,
                    closed,
                    calls,
                    legs,
                    [patterns.shape(stopping, calls[a], calls[b], mode) for a, b, mode, _ in legs],
                    legs_before=before,
                    starts_here=calls[0] == whole[0],
                    comes_from_beyond=from_abroad or calls[0] != whole[0],
                    goes_beyond=to_abroad or last != whole[-1],
                    runs_on=leaves and _is_czech_departure(stopping, last, legs[-1].mode),
                    label_suffix=suffix,
                    origin=origin(stopping, calls[0], start, stations, mappings),
                    headsign=sign,
                )
                before += len(legs)

    stoppings = {own.schedule.path.itinerary: own.stopping for own in running}
    known: dict[_Variant, tuple[list[JourneyPattern], list[ItineraryFinding]]] = {}
    cut_paths = []
    for schedule, _ in running:
        path, journeys = schedule.path, []
        for closed, days in schedule.variants().items():
            for first, suffix, part in _by_label(path, days, mappings):
                key = path.itinerary, closed, path.header, first, suffix
                if (own := known.get(key)) is None:
                    noted: list[ItineraryFinding] = []
                    own = known[key] = list(cut(key, noted)), noted
                if own[1]:
                    report(own[1], path, findings)
                journeys += [(pattern, part) for pattern in own[0]]
        cut_paths.append(CutPath(schedule, journeys))
    return cut_paths


def _is_czech_departure(stopping: StoppingPattern, point: int, mode: Mode) -> bool:
    goes_on = point + 1 < len(stopping.rules) and stopping.rules[point].mode is mode
    return goes_on and not stopping.locations[point].abroad


def _by_label(
    path: TrainPath, days: Days, mappings: Mappings
) -> list[tuple[date | None, str, Days]]:
    """Split the days where one of the path's lines gets another label.

    Each part comes with a day on which its labels hold, and with a suffix for the ids of its trips.
    """
    lines = mappings.label_changes and {own.line for own in path.itinerary.attributes}
    changes = sorted({day for line in lines for day in mappings.label_changes.get(line, ())})
    if not changes:
        return [(None, "", days)]
    # A night train that leaves on the eve of its timetable year belongs to that year.
    start = max(path.days.first, min(first_day(path.year), path.days.last))
    parts, suffix = [], ""
    labels_from = max((day for day in changes if day <= start), default=date.min)
    for change in (day for day in changes if day > start):
        parts.append((labels_from, suffix, days - (later := Window(change, None).cut(days))))
        labels_from, suffix, days = change, f"_from{change:%Y%m%d}", later
    return [part for part in (*parts, (labels_from, suffix, days)) if part[2]]


def needed_for(window: Window, cut_paths: Sequence[CutPath]) -> Sequence[CutPath]:
    """Choose the paths that must be given their times for a window.

    A path is needed if it may run in the window, or if it may merge with one that does and so give
    it its id.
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

    first = (window.first or date.min).toordinal() - limits.OFFSET_DAYS - 1
    last = (window.last or date.max).toordinal() + limits.OFFSET_DAYS + 1
    reaching = [reaches(own.schedule) for own in cut_paths]
    inside = sorted(compress(cut_paths, reaching), key=lambda own: own.schedule.depth)
    deepest = {key: own.schedule.depth for own in inside for key in arrivals(own)}
    return [
        own for own, sure in zip(cut_paths, reaching, strict=True) if sure or may_give_an_id(own)
    ]
