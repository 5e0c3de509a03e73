"""A path's journeys: its runs cut into legs, with times, notes and days.

Paths repeat a few thousand courses, so all that does not depend on times and days is worked out
once for each course.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cis2gtfs.base.days import DAY, Days
from cis2gtfs.base.text import digest, slug
from cis2gtfs.czptt.messages import Course, Location, Mark, Path
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Features, Mode, Pattern
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable import notes
from cis2gtfs.timetable.calls import Outline, Remark, Run, placed_runs, without
from cis2gtfs.timetable.changes import Schedule, Section
from cis2gtfs.timetable.headsigns import headsign, runs_to_the_end
from cis2gtfs.timetable.legs import Branding, Cutter
from cis2gtfs.timetable.numbers import public_number
from cis2gtfs.timetable.patterns import Patterns
from cis2gtfs.timetable.stations import Network
from cis2gtfs.timetable.times import Timing

# These are reported once for each code. Other remarks are reported for the first path of a course.
_ONCE = (Code.UNKNOWN_CODE, Code.UNKNOWN_LINE, Code.UNKNOWN_OPERATOR, Code.UNKNOWN_TRAFFIC_TYPE)


@dataclass(slots=True, eq=False)
class Leg:
    ordinal: int  # Among the legs of its path, from 1.
    first: int  # Its first and last call, counted within its run.
    last: int
    mode: Mode
    branding: Branding
    pattern: Pattern


@dataclass(slots=True, eq=False)
class Plan:
    """A run of a course, ready for any path's times."""

    run: Run
    legs: list[Leg]
    timing: Timing
    terminus: int
    reaches_end: bool
    # Equal for plans that passengers cannot tell apart.
    look: int


class Draft(NamedTuple):
    """A journey of one path, before duplicates are merged and routes are named."""

    path: Path
    # The days of its first departure: the path's calendar days, plus `shift`.
    days: Days
    shift: int
    id_suffix: str
    plan: Plan
    times: tuple[int, ...]
    number: str
    headsign: str
    features: tuple[Features, ...]

    def trip_id(self, leg: Leg) -> str:
        return f"{slug(self.path.id)}_{leg.ordinal}{self.id_suffix}"


def report(remarks: Sequence[Remark], path: Path, findings: Findings) -> None:
    for code, detail in remarks:
        (findings.add_once if code in _ONCE else findings.add)(code, detail, path.file, path.number)


class Drafter:
    def __init__(
        self, network: Network, mappings: Mappings, tracks: bool, findings: Findings
    ) -> None:
        self._network = network
        self._mappings = mappings
        self._findings = findings
        self._cutter = Cutter(mappings)
        self._patterns = Patterns(network, tracks)
        self._plans: dict[tuple[Course, tuple[Section, ...]], list[Plan]] = {}
        self._looks: dict[object, int] = {}
        self._features: dict[tuple[Plan, tuple[Mark, ...]], tuple[Features, ...]] = {}
        self._headsigns: dict[tuple[Plan, Location | None], str] = {}

    def drafts(self, schedule: Schedule, outline: Outline) -> list[Draft]:
        """Raises BackwardTimes."""
        path, drafts, lowered = schedule.path, [], 0
        number = public_number(schedule)
        for closed, days in schedule.variants().items():
            variant = "".join(f"_x{first}-{last}" for first, last in closed)
            for plan in self._plans_of(path, outline, closed):
                times, seconds = plan.timing.publish(path.times)
                lowered = max(lowered, seconds)
                shift = times[0] // DAY
                since_midnight = tuple([t - shift * DAY for t in times] if shift else times)
                sign = self._headsign(path, outline, plan)
                for suffix, part, offer in self._offers(path, outline, plan):
                    if running := (days & part).shifted(shift):
                        suffix = variant + suffix
                        drafts.append(
                            Draft(
                                path,
                                running,
                                shift,
                                suffix,
                                plan,
                                since_midnight,
                                number,
                                sign,
                                offer,
                            )
                        )
        if lowered:
            detail = f"by up to {lowered // 60} min {lowered % 60} s"
            self._findings.add(Code.TIME_LOWERED, detail, path.file, number)
        return drafts

    def _plans_of(self, path: Path, outline: Outline, closed: tuple[Section, ...]) -> list[Plan]:
        plans = self._plans.get((path.course, closed))
        if plans is None:
            plans = self._plans[path.course, closed] = []
            remarks: list[Remark] = []
            for whole in without(outline.runs, closed):
                reaches_end = runs_to_the_end(outline, whole, closed)
                for run in placed_runs(outline, whole, self._network.positions):
                    before = plans[-1].legs[-1].ordinal if plans else 0
                    legs = self._legs(outline, run, before, remarks)
                    timing = Timing(outline, run, starts_here=run[0] == whole[0])
                    plans.append(Plan(run, legs, timing, whole[-1], reaches_end, self._look(legs)))
            report(remarks, path, self._findings)
        return plans

    def _legs(self, outline: Outline, run: Run, before: int, remarks: list[Remark]) -> list[Leg]:
        cuts = self._cutter.cut(outline, run, remarks)
        legs = []
        for index, (first, last, mode, branding) in enumerate(cuts, 1):
            goes_on = index < len(cuts) and cuts[index].mode is mode
            pattern = self._patterns.pattern(outline, run[first : last + 1], mode, goes_on)
            legs.append(Leg(before + index, first, last, mode, branding, pattern))
        return legs

    def _look(self, legs: list[Leg]) -> int:
        look = tuple(
            (leg.branding, leg.pattern.stops, leg.pattern.pickups, leg.pattern.dropoffs)
            for leg in legs
        )
        return self._looks.setdefault(look, len(self._looks))

    def _headsign(self, path: Path, outline: Outline, plan: Plan) -> str:
        key = plan, path.destination if plan.reaches_end else None
        if key not in self._headsigns:
            sign = headsign(outline, plan.terminus, key[1], self._network, self._mappings)
            self._headsigns[key] = sign
        return self._headsigns[key]

    def _offers(
        self, path: Path, outline: Outline, plan: Plan
    ) -> list[tuple[str, Days, tuple[Features, ...]]]:
        """The features of each leg, for each set of days on which they differ, with an id suffix.

        The sets come from the path's own calendar, so a cancellation renames none of them.
        """
        if known := self._features.get((plan, path.marks)):
            return [("", path.days, known)]
        remarks: list[Remark] = []
        located = notes.locate(path.marks, outline, self._mappings, remarks)
        report(remarks, path, self._findings)
        if all(mark.days is None for mark in path.marks):
            offer = self._features[plan, path.marks] = _offer(located, plan)
            return [("", path.days, offer)]
        offers: dict[tuple[Features, ...], Days] = {}
        for days, holding in notes.by_days(located, path.days):
            offer = _offer(holding, plan)
            offers[offer] = offers.get(offer, days) | days
        usual = max(offers.values(), key=lambda days: (len(days), days))
        return [
            ("" if days == usual else f"_{digest(days.id, 6)}", days, offer)
            for offer, days in offers.items()
        ]


def _offer(located: list[notes.Located], plan: Plan) -> tuple[Features, ...]:
    return tuple(
        notes.features(located, plan.run[leg.first : leg.last + 1], leg.mode, plan.run)
        for leg in plan.legs
    )
