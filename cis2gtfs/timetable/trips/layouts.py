"""Lays each path out as journeys and legs, with their days but without times and notes.

That is all that the routes need, so a path outside the window goes no further.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from cis2gtfs.base.days import Days
from cis2gtfs.czptt.messages import Header, Itinerary
from cis2gtfs.findings import Findings
from cis2gtfs.model import Mode, Shape
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.deferred import ItineraryFinding, report
from cis2gtfs.timetable.calls.stopping import (
    Calls,
    Section,
    StoppingPattern,
    StoppingPatterns,
    placed_calls,
    without,
)
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.schedules.publishable import Running
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.branding import Leg, LegCutter
from cis2gtfs.timetable.trips.headsigns import ends_abroad, headsign_of, planned_end
from cis2gtfs.timetable.trips.labels import LabelPeriod, label_periods
from cis2gtfs.timetable.trips.shapes import Shapes


class End(NamedTuple):
    """Where a journey starts or ends, and as what."""

    station: str
    # The code of its line there. It is empty if it has none.
    line: str
    by_bus: bool


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    """One journey of an itinerary, cut into legs and ready for any path's times."""

    stopping: StoppingPattern
    calls: Calls
    legs: list[Leg]
    # For each leg.
    shapes: list[Shape]
    # How many legs its path has before it.
    legs_before: int
    # What the ids of its trips get for the path's closed sections, and for a change of label.
    id_suffix: str
    # False if an earlier call was left out for lack of a position.
    starts_here: bool
    # Whether the train carries passengers before its first call in the feed, and after its last.
    comes_from_beyond: bool
    goes_beyond: bool
    # See `Pattern.runs_on`.
    runs_on: bool
    ends: tuple[End, End]
    # Where the whole train starts and ends, abroad too, for the name of its route.
    origin: str
    destination: str
    headsign: str

    def calls_of(self, leg: Leg) -> Calls:
        return self.calls[leg.first : leg.last + 1]


class LaidOutPath(NamedTuple):
    schedule: Schedule
    # Each journey comes with its calendar days.
    journeys: Sequence[tuple[Layout, Days]]


def lay_out(
    running: Iterable[Running], layouts: "Layouts", findings: Findings
) -> list[LaidOutPath]:
    laid_out = []
    for schedule, _ in running:
        path, journeys = schedule.path, []
        for closed, days in schedule.variants().items():
            for period, part in label_periods(path, days, layouts.mappings).items():
                of_variant, deferred = layouts.of(path.itinerary, path.header, closed, period)
                report(deferred, path, findings)
                journeys += [(layout, part) for layout in of_variant]
        laid_out.append(LaidOutPath(schedule, journeys))
    return laid_out


class Layouts:
    """`of` gives the layouts of an itinerary with some sections closed, and their findings."""

    def __init__(self, patterns: StoppingPatterns, stations: Stations, mappings: Mappings) -> None:
        self.mappings = mappings
        self._patterns = patterns
        self._stations = stations
        self._shapes = Shapes(stations)
        self._cutter_on = cache(lambda day: LegCutter(mappings.on(day)))
        self.of = cache(self._layouts)

    def _layouts(
        self, itinerary: Itinerary, header: Header, closed: tuple[Section, ...], period: LabelPeriod
    ) -> tuple[list[Layout], list[ItineraryFinding]]:
        stopping, cutter = self._patterns.of(itinerary), self._cutter_on(period.labels_from)
        id_suffix = "".join(f"_x{first}-{last}" for first, last in closed) + period.id_suffix
        layouts: list[Layout] = []
        deferred: list[ItineraryFinding] = []
        legs_before = 0
        for whole in without(stopping.journeys, closed):
            origin, destination = ends_abroad(stopping, whole, header, closed)
            last_call = stopping.codes[whole[-1]], destination, self._stations, self.mappings
            for calls in placed_calls(stopping, whole, self._stations.positions):
                legs = cutter.cut(stopping, calls, deferred)
                starts_here, ends_here = calls[0] == whole[0], calls[-1] == whole[-1]
                to_abroad = bool(destination) if ends_here else stopping.locations[whole[-1]].abroad
                layout = Layout(
                    stopping=stopping,
                    calls=calls,
                    legs=legs,
                    shapes=[self._shape(stopping, calls, leg) for leg in legs],
                    legs_before=legs_before,
                    id_suffix=id_suffix,
                    starts_here=starts_here,
                    comes_from_beyond=bool(origin) or not starts_here,
                    goes_beyond=bool(destination) or not ends_here,
                    runs_on=to_abroad and _is_czech_departure(stopping, calls[-1], legs[-1].mode),
                    ends=(
                        self._end(stopping, calls[0], legs[0]),
                        self._end(stopping, calls[-1], legs[-1]),
                    ),
                    origin=planned_end(
                        stopping.codes[calls[0]], origin, self._stations, self.mappings
                    ),
                    destination=planned_end(*last_call),
                    headsign=headsign_of(*last_call),
                )
                layouts.append(layout)
                legs_before += len(legs)
        return layouts, deferred

    def _end(self, stopping: StoppingPattern, point: int, leg: Leg) -> End:
        station, line = self._stations.station_code(stopping.codes[point]), leg.branding.line
        return End(station, line.code if line else "", leg.mode is Mode.BUS)

    def _shape(self, stopping: StoppingPattern, calls: Calls, leg: Leg) -> Shape:
        return self._shapes.through(
            stopping.codes[calls[leg.first] : calls[leg.last] + 1], leg.mode
        )


def _is_czech_departure(stopping: StoppingPattern, point: int, mode: Mode) -> bool:
    goes_on = point + 1 < len(stopping.rules) and stopping.rules[point].mode is mode
    return goes_on and not stopping.locations[point].abroad
