"""The stage that puts the trains' shapes on the track. Buses and boats keep straight lines."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from cis2gtfs.base.geo import Position
from cis2gtfs.base.language import Text, text_of, verbatim
from cis2gtfs.base.workers import WorkerDied, in_own_process
from cis2gtfs.czptt.messages import HOME
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.job import Job
from cis2gtfs.model import Credit, Geometry, Mode, Pattern, RunningTimes, Shape, Timetable, Trip
from cis2gtfs.track.bending import Line, near_its_stops
from cis2gtfs.track.cache import cache_in, route_with_cache
from cis2gtfs.track.sections import DrawnSection, Waypoint

# Allowed for a section whose running time is not known, as at a point without a time.
_UNKNOWN_SECONDS = 1200


# For the sections of trains, by their ends in order: whether every train is on the track there.
OnTrack = dict[tuple[Position, Position], bool]


class Drawn(NamedTuple):
    timetable: Timetable
    on_track: OnTrack
    findings: Findings


def draw(
    timetable: Timetable, running_times: RunningTimes, names: Mapping[str, str], job: Job
) -> Drawn:
    findings = Findings()
    if job.settings.shapes == "none":
        return Drawn(replace(timetable, geometry=Geometry.NONE), {}, findings)
    trains = (
        t for journey in timetable.journeys for t in journey.trips if t.route.mode is Mode.RAIL
    )
    if not job.network or not (
        shapes := sorted({trip.pattern.shape for trip in trains}, key=lambda shape: shape.id)
    ):
        return Drawn(timetable, {}, findings)
    asked = (
        job.network,
        [_waypoints(shape, running_times) for shape in shapes],
        cache_in(job.cache),
    )
    try:
        routed = (
            in_own_process(route_with_cache, *asked) if job.workers else route_with_cache(*asked)
        )
    except WorkerDied:
        raise
    except ConversionError as error:
        if job.settings.rail_network:
            raise
        findings.add(Code.NETWORK_UNREADABLE, text_of(error))
        return Drawn(timetable, {}, findings)
    sections = dict(zip(shapes, routed.sections, strict=True))
    on_track = _report(sections, names, findings)
    credit = routed.credit
    if job.settings.rail_network_credit:
        credit = Credit("rail-network", job.settings.rail_network_credit, "")
    if not credit:
        findings.add(Code.NETWORK_UNCREDITED, Text("it names no source"), str(job.network))
    credits = tuple(dict.fromkeys(filter(None, (*timetable.credits, credit))))
    timetable = replace(_redrawn(timetable, sections), credits=credits, geometry=Geometry.TRACK)
    return Drawn(timetable, on_track, routed.findings + findings)


def _waypoints(shape: Shape, running_times: RunningTimes) -> tuple[Waypoint, ...]:
    def seconds(a: str, b: str) -> int:
        longest = max(running_times.get((a, b), -1), running_times.get((b, a), -1))
        return _UNKNOWN_SECONDS if longest < 0 else longest

    times = 0, *(seconds(*pair) for pair in pairwise(shape.locations))
    abroad = (not code.startswith(HOME) for code in shape.locations)
    return tuple(map(Waypoint, shape.points, abroad, times))


def _report(
    sections: Mapping[Shape, Sequence[DrawnSection]], names: Mapping[str, str], findings: Findings
) -> OnTrack:
    on_track: OnTrack = {}
    for shape, of_shape in sections.items():
        for index, (a, b) in enumerate(pairwise(shape.points)):
            ends = (a, b) if a < b else (b, a)
            if on_track.setdefault(ends, True) and (fault := of_shape[index].fault):
                on_track[ends], codes = False, sorted(shape.locations[index : index + 2])
                where = " – ".join(f"{code} {names.get(code, '')}".strip() for code in codes)
                if not all(code.startswith(HOME) for code in codes):
                    fault = Text("it lies abroad")
                findings.add(Code.SECTION_STRAIGHT, verbatim(where, fault, between=": "))
    return on_track


def _redrawn(timetable: Timetable, sections: Mapping[Shape, Sequence[DrawnSection]]) -> Timetable:
    trips = (trip for journey in timetable.journeys for trip in journey.trips)
    # For each pattern, the index of each call among the locations of its shape.
    calls = {
        pattern: [bisect_left(pattern.shape.metres, metres) for metres in pattern.metres]
        for pattern in {trip.pattern for trip in trips if trip.route.mode is Mode.RAIL}
    }
    called: dict[Shape, set[int]] = {shape: set() for shape in sections}
    for pattern, indexes in calls.items():
        called[pattern.shape].update(indexes)

    @cache
    def drawn(shape: Shape) -> tuple[Shape, list[int]]:
        """The shape on the track, and the distance along it of each of its locations."""
        stops = {index: shape.points[index] for index in called[shape]}
        points, metres, locations = near_its_stops(_joined(sections[shape]), stops)
        on_track = Shape(f"{shape.id}_track", shape.locations, tuple(points), tuple(metres))
        return on_track, [metres[index] for index in locations]

    @cache
    def on_track(pattern: Pattern) -> Pattern:
        shape, metres = drawn(pattern.shape)
        return replace(pattern, shape=shape, metres=tuple(metres[at] for at in calls[pattern]))

    def moved(trip: Trip) -> Trip:
        return (
            trip._replace(pattern=on_track(trip.pattern)) if trip.route.mode is Mode.RAIL else trip
        )

    journeys = (j._replace(trips=tuple(map(moved, j.trips))) for j in timetable.journeys)
    return replace(timetable, journeys=tuple(journeys))


def _joined(sections: Sequence[DrawnSection]) -> Line:
    points, metres, locations = [sections[0].points[0]], [0], [0]
    for section in sections:
        start = metres[-1]
        points += section.points[1:]
        metres += [start + along for along in section.metres[1:]]
        locations.append(len(points) - 1)
    return Line(points, metres, locations)
