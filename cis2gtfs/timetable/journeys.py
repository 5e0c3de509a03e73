"""A path's journeys: its hops cut into legs, with times, notes and days.

Paths repeat a few thousand itineraries, so all that does not depend on times and days is worked
out once for each itinerary.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from cis2gtfs.base.days import DAY, Days
from cis2gtfs.base.text import digest, slug
from cis2gtfs.czptt.messages import Annotation, Header, Itinerary, Path
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Features, Pattern
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable import notes
from cis2gtfs.timetable.calls import Calls, Remark, StoppingPattern, placed_calls, report, without
from cis2gtfs.timetable.changes import Schedule, Section
from cis2gtfs.timetable.headsigns import headsign, origin, runs_from_the_start, runs_to_the_end
from cis2gtfs.timetable.legs import Cutter, Leg
from cis2gtfs.timetable.patterns import Patterns
from cis2gtfs.timetable.running import LeftOut, Running, leave_out
from cis2gtfs.timetable.stations import Stations
from cis2gtfs.timetable.times import BackwardTimes, Timing


@dataclass(slots=True, eq=False)
class JourneyPattern:
    """One journey of an itinerary, ready for any path's times."""

    calls: Calls
    legs: list[Leg]
    # For each leg.
    patterns: list[Pattern]
    # How many legs its path has before it.
    legs_before: int
    timing: Timing
    terminus: int
    # Whether passengers can ride from the start of the path, and to its end.
    from_start: bool
    reaches_end: bool
    # Equal for those that passengers cannot tell apart.
    merge_key: int


class PathJourney(NamedTuple):
    """A journey of one path, before duplicates are merged and routes are named."""

    schedule: Schedule
    # The days of its first departure: the path's calendar days, plus `shift`.
    days: Days
    shift: int
    id_suffix: str
    journey_pattern: JourneyPattern
    times: tuple[int, ...]
    number: str
    origin: str
    headsign: str
    features: tuple[Features, ...]

    @property
    def path(self) -> Path:
        return self.schedule.path

    def trip_id(self, leg: int) -> str:
        ordinal = self.journey_pattern.legs_before + leg + 1
        return f"{slug(self.path.id)}_{ordinal}{self.id_suffix}"


def journeys_of(
    running: Iterable[Running],
    stations: Stations,
    mappings: Mappings,
    tracks: bool,
    findings: Findings,
) -> tuple[list[PathJourney], list[LeftOut]]:
    """The journeys of all paths, and the paths whose times cannot be right."""
    maker = _PathJourneys(stations, mappings, tracks, findings)
    journeys, rejected = [], []
    for schedule, stopping in running:
        try:
            journeys += maker.of(schedule, stopping)
        except BackwardTimes as error:
            rejected.append(leave_out(schedule, Code.PATH_REJECTED, str(error), findings))
    return journeys, rejected


class _PathJourneys:
    def __init__(
        self, stations: Stations, mappings: Mappings, tracks: bool, findings: Findings
    ) -> None:
        self._stations = stations
        self._mappings = mappings
        self._findings = findings
        self._cutter = Cutter(mappings)
        self._patterns = Patterns(stations, tracks)
        self._journey_patterns: dict[
            tuple[Itinerary, tuple[Section, ...]], list[JourneyPattern]
        ] = {}
        self._merge_keys: dict[object, int] = {}
        self._features: dict[
            tuple[JourneyPattern, tuple[Annotation, ...]], tuple[Features, ...]
        ] = {}
        self._ends: dict[tuple[JourneyPattern, Header], tuple[str, str]] = {}

    def of(self, schedule: Schedule, stopping: StoppingPattern) -> list[PathJourney]:
        """Raises BackwardTimes."""
        path, journeys, lowered = schedule.path, [], 0
        number = schedule.number
        for closed, days in schedule.variants().items():
            variant = "".join(f"_x{first}-{last}" for first, last in closed)
            for pattern in self._patterns_of(path, stopping, closed):
                times, seconds = pattern.timing.publish(path.times)
                lowered = max(lowered, seconds)
                shift = times[0] // DAY
                since_midnight = tuple([t - shift * DAY for t in times] if shift else times)
                ends = self._end_names(path, stopping, pattern)
                for suffix, part, features in self._features_by_days(path, stopping, pattern):
                    if running := (days & part).shifted(shift):
                        suffix = variant + suffix
                        journeys.append(
                            PathJourney(
                                schedule,
                                running,
                                shift,
                                suffix,
                                pattern,
                                since_midnight,
                                number,
                                *ends,
                                features,
                            )
                        )
        if lowered:
            detail = f"by up to {lowered // 60} min {lowered % 60} s"
            self._findings.add(Code.TIME_LOWERED, detail, path.file, number)
        return journeys

    def _patterns_of(
        self, path: Path, stopping: StoppingPattern, closed: tuple[Section, ...]
    ) -> list[JourneyPattern]:
        patterns = self._journey_patterns.get((path.itinerary, closed))
        if patterns is None:
            patterns = self._journey_patterns[path.itinerary, closed] = []
            remarks: list[Remark] = []
            for whole in without(stopping.journeys, closed):
                from_start = runs_from_the_start(stopping, whole, closed)
                reaches_end = runs_to_the_end(stopping, whole, closed)
                for calls in placed_calls(stopping, whole, self._stations.positions):
                    before = sum(len(pattern.legs) for pattern in patterns)
                    legs = self._cutter.cut(stopping, calls, remarks)
                    own = self._leg_patterns(stopping, calls, legs)
                    timing = Timing(stopping, calls, starts_here=calls[0] == whole[0])
                    key = self._merge_key(legs, own)
                    patterns.append(
                        JourneyPattern(
                            calls,
                            legs,
                            own,
                            before,
                            timing,
                            whole[-1],
                            from_start,
                            reaches_end,
                            key,
                        )
                    )
            report(remarks, path, self._findings)
        return patterns

    def _leg_patterns(
        self, stopping: StoppingPattern, calls: Calls, legs: list[Leg]
    ) -> list[Pattern]:
        patterns = []
        for index, (first, last, mode, _) in enumerate(legs, 1):
            goes_on = index < len(legs) and legs[index].mode is mode
            patterns.append(
                self._patterns.pattern(stopping, calls[first : last + 1], mode, goes_on)
            )
        return patterns

    def _merge_key(self, legs: list[Leg], patterns: list[Pattern]) -> int:
        seen = tuple(
            (leg.branding, pattern.stops, pattern.pickups, pattern.dropoffs)
            for leg, pattern in zip(legs, patterns, strict=True)
        )
        return self._merge_keys.setdefault(seen, len(self._merge_keys))

    def _end_names(
        self, path: Path, stopping: StoppingPattern, pattern: JourneyPattern
    ) -> tuple[str, str]:
        key = pattern, path.header
        if key not in self._ends:
            start = path.header.origin if pattern.from_start else None
            end = path.header.destination if pattern.reaches_end else None
            self._ends[key] = (
                origin(stopping, pattern.calls[0], start, self._stations, self._mappings),
                headsign(stopping, pattern.terminus, end, self._stations, self._mappings),
            )
        return self._ends[key]

    def _features_by_days(
        self, path: Path, stopping: StoppingPattern, pattern: JourneyPattern
    ) -> list[tuple[str, Days, tuple[Features, ...]]]:
        """The features of each leg, for each set of days on which they differ, with an id suffix.

        The sets come from the path's own calendar, so a cancellation renames none of them.
        """
        if known := self._features.get((pattern, path.annotations)):
            return [("", path.days, known)]
        remarks: list[Remark] = []
        located = notes.locate(path.annotations, stopping, self._mappings, remarks)
        report(remarks, path, self._findings)
        if all(annotation.days is None for annotation in path.annotations):
            features = self._features[pattern, path.annotations] = _leg_features(located, pattern)
            return [("", path.days, features)]
        variants: dict[tuple[Features, ...], Days] = {}
        for days, holding in notes.by_days(located, path.days):
            features = _leg_features(holding, pattern)
            variants[features] = variants.get(features, days) | days
        usual = max(variants.values(), key=lambda days: (len(days), days))
        return [
            ("" if days == usual else f"_{digest(days.id, 6)}", days, features)
            for features, days in variants.items()
        ]


def _leg_features(
    located: list[notes.LocatedAnnotation], pattern: JourneyPattern
) -> tuple[Features, ...]:
    return tuple(
        notes.features(located, pattern.calls[leg.first : leg.last + 1], leg.mode, pattern.calls)
        for leg in pattern.legs
    )
