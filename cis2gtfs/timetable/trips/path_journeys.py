"""A path's journeys: its legs with their stops, times and notes."""

from collections.abc import Iterable
from functools import cache, partial
from typing import NamedTuple

from cis2gtfs.base.days import DAY, Days
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import digest, slug
from cis2gtfs.czptt.messages import Annotation, TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Features, Pattern
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls import notes
from cis2gtfs.timetable.calls.noted import ItineraryFinding, report
from cis2gtfs.timetable.calls.times import HOUR, Timing, in_real_time, on_the_station_clock
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.layouts import CutPath, JourneyPattern
from cis2gtfs.timetable.trips.patterns import Ends, Patterns


class PathJourney(NamedTuple):
    """A journey of one path, before duplicates are merged."""

    schedule: Schedule
    path: TrainPath
    number: str
    # The days of its first departure: the path's calendar days, plus `shift`.
    days: Days
    shift: int
    id_suffix: str
    journey_pattern: JourneyPattern
    # Equal where passengers cannot tell the legs apart.
    merge_key: int
    times: tuple[int, ...]
    # See `Trip.real_times`.
    real_times: tuple[int, ...]
    # For each leg.
    patterns: tuple[Pattern, ...]
    features: tuple[Features, ...]

    def trip_id(self, leg: int) -> str:
        ordinal = self.journey_pattern.legs_before + leg + 1
        return f"{slug(self.path.id)}_{ordinal}{self.id_suffix}"


def journeys_of(
    cut_paths: Iterable[CutPath], patterns: Patterns, mappings: Mappings, findings: Findings
) -> list[PathJourney]:
    maker = _PathJourneys(patterns, mappings, findings)
    return [journey for cut_path in cut_paths for journey in maker.of(cut_path)]


class _PathJourneys:
    def __init__(self, patterns: Patterns, mappings: Mappings, findings: Findings) -> None:
        self._patterns = patterns
        self._located = cache(partial(notes.locate, mappings))
        self._findings = findings
        self._prepared: dict[JourneyPattern, tuple[Timing, tuple[Pattern, ...], int]] = {}
        self._merge_keys: dict[object, int] = {}
        self._features: dict[
            tuple[JourneyPattern, tuple[Annotation, ...]],
            tuple[tuple[Features, ...], list[ItineraryFinding]],
        ] = {}
        # One object for each value, as a year has millions of times.
        self._seconds: dict[int, int] = {}

    def of(self, cut_path: CutPath) -> list[PathJourney]:
        schedule, journeys, lowered = cut_path.schedule, [], 0
        path, number = schedule.path, schedule.number
        noted: list[ItineraryFinding] = []
        path_times, change = in_real_time(path.times, schedule.days)
        for pattern, days in cut_path.journeys:
            timing, patterns, merge_key = self._prepared.get(pattern) or self._prepare(pattern)
            own, seconds = timing.publish(path_times)
            real: tuple[int, ...] = ()
            if change is not None:
                elapsed, own = own, on_the_station_clock(own, change)
                if elapsed[0] < change + HOUR:
                    real = tuple(time - own[0] // DAY * DAY for time in elapsed)
            lowered = max(lowered, seconds)
            if shift := own[0] // DAY:
                own = [time - shift * DAY for time in own]
            times = tuple(map(self._seconds.setdefault, own, own))
            variant = "".join([f"_x{first}-{last}" for first, last in pattern.closed])
            variant += pattern.label_suffix
            for suffix, part, features in self._features_by_days(path, pattern, noted):
                if running := (days & part).shifted(shift):
                    about = schedule, path, number, running, shift, variant + suffix
                    journeys.append(
                        PathJourney(*about, pattern, merge_key, times, real, patterns, features)
                    )
        if noted:
            report(list(dict.fromkeys(noted)), path, self._findings)
        if lowered:
            detail = Text(
                "by up to {minutes} min {seconds} s", minutes=lowered // 60, seconds=lowered % 60
            )
            self._findings.add(Code.TIME_LOWERED, detail, path.file, number)
        return journeys

    def _prepare(self, journey: JourneyPattern) -> tuple[Timing, tuple[Pattern, ...], int]:
        stopping, calls, legs = journey.stopping, journey.calls, journey.legs
        modes, patterns, seen = [leg.mode for leg in legs], [], []
        for index, (first, last, mode, branding) in enumerate(legs):
            is_last = index + 1 == len(legs)
            ends = Ends(
                comes=modes[index - 1] is mode if index else journey.comes_from_beyond,
                goes_on=journey.goes_beyond if is_last else modes[index + 1] is mode,
                runs_on=is_last and journey.runs_on,
            )
            own, shape = calls[first : last + 1], journey.shapes[index]
            patterns.append(pattern := self._patterns.pattern(stopping, own, shape, mode, ends))
            seen.append((branding, pattern.stops, pattern.pickups, pattern.dropoffs, ends.runs_on))
        merge_key = self._merge_keys.setdefault((journey.headsign, *seen), len(self._merge_keys))
        timing = Timing(stopping, calls, journey.starts_here, journey.runs_on)
        prepared = timing, tuple(patterns), merge_key
        return self._prepared.setdefault(journey, prepared)

    def _features_by_days(
        self, path: TrainPath, pattern: JourneyPattern, noted: list[ItineraryFinding]
    ) -> list[tuple[str, Days, tuple[Features, ...]]]:
        """The features of each leg, for each set of days on which they differ, with an id suffix.

        The sets come from the path's own calendar, so a cancellation renames none of them.
        """
        if known := self._features.get((pattern, path.annotations)):
            noted += known[1]
            return [("", path.days, known[0])]
        located, own = self._located(path.annotations, pattern.stopping.codes)
        noted += own
        if all(annotation.days is None for annotation in path.annotations):
            features = _leg_features(located, pattern)
            self._features[pattern, path.annotations] = features, own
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
