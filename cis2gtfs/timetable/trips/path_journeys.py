"""A path's journeys: its layouts with their stops, times and notes."""

from collections.abc import Iterable
from typing import NamedTuple

from cis2gtfs.base import limits
from cis2gtfs.base.days import DAY, Days
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import slug
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Features, Pattern
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.deferred import ItineraryFinding, report
from cis2gtfs.timetable.calls.times import (
    HOUR,
    call_times,
    in_real_time,
    never_going_back,
    on_the_station_clock,
)
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.features import Notes
from cis2gtfs.timetable.trips.layouts import LaidOutPath, Layout
from cis2gtfs.timetable.trips.patterns import Patterns


class Times(NamedTuple):
    """The times of a journey. They count from the midnight before its first departure."""

    on_clock: tuple[int, ...]
    # See `Trip.real_times`.
    real: tuple[int, ...]
    # How many days after its path's calendar day that midnight is.
    shift: int
    # The most seconds by which a time was lowered.
    lowered: int


class PathJourney(NamedTuple):
    """A journey of one path, before duplicates are merged."""

    schedule: Schedule
    layout: Layout
    # The days of its first departure.
    days: Days
    times: Times
    # For each leg.
    patterns: tuple[Pattern, ...]
    features: tuple[Features, ...]
    id_suffix: str

    @property
    def path(self) -> TrainPath:
        return self.schedule.path

    def trip_id(self, leg: int) -> str:
        ordinal = self.layout.legs_before + leg + 1
        return f"{slug(self.path.id)}_{ordinal}{self.layout.id_suffix}{self.id_suffix}"


def journeys_of(
    paths: Iterable[LaidOutPath], patterns: Patterns, mappings: Mappings, findings: Findings
) -> list[PathJourney]:
    journeys, notes = [], Notes(mappings)
    for schedule, layouts in paths:
        path, lowered = schedule.path, 0
        deferred: list[ItineraryFinding] = []
        for layout, days in layouts:
            times = journey_times(schedule, layout)
            lowered = max(lowered, times.lowered)
            for variant in notes.variants(path, layout, deferred):
                if running := days & variant.days:
                    journey = PathJourney(
                        schedule=schedule,
                        layout=layout,
                        days=running.shifted(times.shift),
                        times=times,
                        patterns=patterns.of(layout),
                        features=variant.features,
                        id_suffix=variant.id_suffix,
                    )
                    journeys.append(journey)
        report(dict.fromkeys(deferred), path, findings)
        if lowered:
            minutes, seconds = divmod(lowered, 60)
            detail = Text("by up to {minutes} min {seconds} s", minutes=minutes, seconds=seconds)
            code = Code.TIME_LOWERED
            if lowered > 60 * limits.STEP_BACK_MINUTES:
                code = Code.TIME_REPAIRED
                detail = Text("{id}: its times were lowered {how}", id=path.id, how=detail)
            findings.add(code, detail, path.file, schedule.number)
    return journeys


def journey_times(schedule: Schedule, layout: Layout) -> Times:
    path_times, change = in_real_time(schedule.path.times, schedule.days)
    real, lowered = never_going_back(
        call_times(path_times, layout.stopping, layout.calls, layout.starts_here, layout.runs_on)
    )
    on_clock = real if change is None else on_the_station_clock(real, change)
    shift = on_clock[0] // DAY
    meets_the_change = change is not None and real[0] < change + HOUR
    return Times(
        on_clock=tuple([time - shift * DAY for time in on_clock]),
        real=tuple([time - shift * DAY for time in real]) if meets_the_change else (),
        shift=shift,
        lowered=lowered,
    )
