"""The checks of one NeTEx file that no schema makes: ids, references, days, times and places."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from itertools import chain
from typing import cast

from lxml import etree

from cis2gtfs.base.checks import Check, Severity
from cis2gtfs.base.days import DAY
from cis2gtfs.base.geo import Position
from cis2gtfs.base.language import Text
from cis2gtfs.base.xmlfile import Element, local_name
from cis2gtfs.netex.advice import advice
from cis2gtfs.netex.elements import NS, child, children, ref_of, text_in

OWN_CHECKS = Text("ids, references, calendars, times and coordinates")

_JOURNEYS = ("ServiceJourney", "TemplateServiceJourney")
_PATTERNS = ("ServiceJourneyPattern", "JourneyPattern")
# What a reference must point at. One that is not listed may point at anything.
_TARGETS = {
    **{
        f"{name}Ref": (name,)
        for name in (
            "Authority",
            "DayType",
            "DestinationDisplay",
            "Notice",
            "Operator",
            "Quay",
            "ScheduledStopPoint",
            "StopPlace",
            "TrainNumber",
        )
    },
    "OnwardServiceLinkRef": ("ServiceLink",),
    "LineRef": ("Line", "FlexibleLine"),
    "OperatingPeriodRef": ("UicOperatingPeriod", "OperatingPeriod"),
    "ServiceJourneyPatternRef": _PATTERNS,
    "FromJourneyRef": _JOURNEYS,
    "ToJourneyRef": _JOURNEYS,
}
# Other references that point outside the file in every feed. Any that is not listed here costs a
# further search of its file.
_OFTEN_ABSENT = "ToPointRef", "TypeOfFrameRef", "TypeOfPlaceRef"
_NAMED = {kind for kinds in _TARGETS.values() for kind in kinds}
_LOOKED_AT = [
    NS + name
    for name in (
        *_NAMED,
        *_TARGETS,
        "DayTypeAssignment",
        "PassengerStopAssignment",
        "ServiceJourneyInterchange",
        "TimeZone",
        "FrameDefaults",
        "JourneyPartCouple",
        "MainPartRef",
        *_OFTEN_ABSENT,
    )
]
all_ids, _all_refs = (
    cast(Callable[[Element], list[str]], etree.XPath(path, smart_strings=False))
    for path in ("descendant-or-self::*/@id", "descendant::*/@ref")
)
# These point at values that a profile defines, not a feed.
_OUTSIDE = re.compile("TypeOf.*Ref|CountryRef")
_TIME = re.compile(r"([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?")
_POINT_REFS = {f"{NS}StopPointInJourneyPatternRef", f"{NS}PointInJourneyPatternRef"}
_LATITUDE, _LONGITUDE = f"{NS}Latitude", f"{NS}Longitude"
_SLOTS = {
    f"{NS}{event}{part}": 2 * n + m
    for n, event in enumerate(("Arrival", "Departure"))
    for m, part in enumerate(("Time", "DayOffset"))
}


@dataclass
class Facts:
    """What the checks across files need from one file."""

    # By id, of the kinds that a reference can demand.
    kinds: dict[str, str] = field(default_factory=dict)
    # The references that this file does not resolve, by tag and id.
    wanted: set[tuple[str, str]] = field(default_factory=set)
    # The position of each place and the days of each period, which may repeat in other files.
    values: dict[str, str] = field(default_factory=dict)
    # What must be assigned somewhere, with the fault if it is not, and what is assigned here.
    needs: dict[str, str] = field(default_factory=dict)
    assigned: set[str] = field(default_factory=set)
    journeys: list[str] = field(default_factory=list)


def reference_fault(tag: str, kind: str | None) -> str:
    """What is wrong with a reference to an element of that kind; None means to no element."""
    if kind is None:
        return "dangling_reference"
    return "" if kind in _TARGETS.get(tag, (kind,)) else "reference_to_wrong_type"


def check_file(name: str, root: Element, check: Check) -> Facts:
    return _FileCheck(name, root, check).run()


@lru_cache(maxsize=1 << 15)
def _seconds(clock: str, offset: str | None) -> int:
    match = _TIME.fullmatch(clock.strip())
    if not match:
        raise ValueError(f"'{clock}' is not a time below 24:00")
    return int(offset or 0) * DAY + int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3])


def _values(elements: list[Element], attribute: bytes) -> list[str | None]:
    """lxml takes a name as bytes without converting it."""
    return [element.get(attribute) for element in elements]


class _FileCheck:
    def __init__(self, name: str, root: Element, check: Check) -> None:
        self._name = name
        self._root = root
        self._check = check
        self._facts = Facts()
        self._positions: dict[Element, Position] = {}
        # One pass finds them all. The commonest elements need never become objects.
        self._elements: dict[str, list[Element]] = {tag: [] for tag in _LOOKED_AT}
        for element in root.iter(*_LOOKED_AT):
            self._elements[element.tag].append(element)

    def run(self) -> Facts:
        self._references(self._identifiers())
        self._calendars()
        self._places()
        self._journeys()
        for code, element, detail in advice(self._root, self._all, self._positions):
            self._fault(code, element, detail, Severity.WARNING)
        return self._facts

    def _fault(
        self, code: str, element: Element, detail: str = "", severity: Severity = Severity.ERROR
    ) -> None:
        subject = element.get("id") or local_name(element)
        self._check.add(
            code, f"{self._name}, line {element.sourceline}: {subject} {detail}", severity
        )

    def _all(self, *names: str) -> list[Element]:
        return list(chain.from_iterable(self._elements[NS + name] for name in names))

    def _identifiers(self) -> set[str]:
        for kind in _NAMED:
            self._facts.kinds |= dict.fromkeys(filter(None, _values(self._all(kind), b"id")), kind)
        ids = set(listed := all_ids(self._root))
        if len(ids) < len(listed):
            seen: Counter[object] = Counter()
            for element in cast(list[Element], self._root.xpath("descendant-or-self::*[@id]")):
                identity = element.tag, *map(element.get, ("id", "version", "order"))
                seen[identity] += 1
                if seen[identity] == 2:
                    self._fault("duplicate_id", element)
        return ids

    def _references(self, ids: set[str]) -> None:
        kinds, absent = self._facts.kinds, set(_all_refs(self._root)) - ids
        suspects: list[tuple[str, Element]] = []
        unexplained = set(absent)
        for tag in *_TARGETS, *_OFTEN_ABSENT:
            targets, allowed = _values(elements := self._all(tag), b"ref"), _TARGETS.get(tag, ())
            if odd := {
                key for key in set(targets) if key is not None and kinds.get(key) not in allowed
            }:
                suspects += [
                    (tag, e) for e, key in zip(elements, targets, strict=True) if key in odd
                ]
                unexplained -= odd
        if unexplained:
            others = cast(list[Element], self._root.xpath("descendant::*[@ref]"))
            suspects += [(local_name(e), e) for e in others if e.get("ref") in unexplained]
        for (tag, target), element in {
            (tag, e.get("ref", "")): e for tag, e in reversed(suspects)
        }.items():
            if target in absent and _OUTSIDE.fullmatch(tag):
                continue
            if target in absent and element.get("version") is None:
                self._facts.wanted.add((tag, target))
            elif fault := reference_fault(tag, None if target in absent else kinds.get(target, "")):
                self._fault(fault, element, target)

    def _calendars(self) -> None:
        for period in self._all("UicOperatingPeriod"):
            first, last, bits = (
                text_in(period, name).strip() for name in ("FromDate", "ToDate", "ValidDayBits")
            )
            self._facts.values[period.get("id", "")] = f"{first} {last} {bits}"
            try:
                length = (date.fromisoformat(last[:10]) - date.fromisoformat(first[:10])).days + 1
            except ValueError:
                self._fault("bad_period", period, f"runs from '{first}' to '{last}'")
                continue
            if length < 1:
                self._fault("bad_period", period, "ends before it starts")
            elif len(bits) != length or bits.strip("01"):
                self._fault("bad_day_bits", period, f"needs {length} bits of 0 or 1")
        self._facts.assigned.update(ref_of(a, "DayTypeRef") for a in self._all("DayTypeAssignment"))

    def _places(self) -> None:
        for place in self._all("StopPlace", "Quay"):
            self._position(place, child(child(place, "Centroid"), "Location"))
        for point in self._all("ScheduledStopPoint"):
            self._facts.needs[point.get("id", "")] = "stop_point_without_quay"
            if (location := child(point, "Location")) is not None:
                self._position(point, location)
        for assignment in self._all("PassengerStopAssignment"):
            if ref_of(assignment, "QuayRef"):
                self._facts.assigned.add(ref_of(assignment, "ScheduledStopPointRef"))

    def _position(self, owner: Element, location: Element | None) -> None:
        values = (
            {}
            if location is None
            else {element.tag: element.text or "" for element in children(location)}
        )
        if _LATITUDE not in values and any(tag.endswith("}pos") for tag in values):
            return  # In a reference system of its own.
        if _LATITUDE not in values or _LONGITUDE not in values:
            self._fault("missing_coordinates", owner)
            return
        written = f"{values[_LATITUDE]}, {values[_LONGITUDE]}"
        self._facts.values[owner.get("id", "")] = written
        try:
            lat, lon = float(values[_LATITUDE]), float(values[_LONGITUDE])
        except ValueError:
            lat = lon = 0
        if abs(lat) <= 90 and abs(lon) <= 180 and (lat or lon):
            self._positions[owner] = Position(lat, lon)
        else:
            self._fault("bad_coordinates", owner, f"is at {written}")

    def _journeys(self) -> None:
        patterns = {
            pattern.get("id"): [p.get("id") for p in pattern.iter(f"{NS}StopPointInJourneyPattern")]
            for pattern in self._all(*_PATTERNS)
        }
        journeys = self._all("ServiceJourney")
        self._facts.journeys = [
            journey.get("id") or f"{self._name} {n}" for n, journey in enumerate(journeys)
        ]
        for journey in journeys:
            parts = {element.tag: element for element in children(journey)}
            for day_type in parts.get(f"{NS}dayTypes", ()):
                self._facts.needs[day_type.get("ref", "")] = "day_type_without_days"
            if not (len(parts.get(f"{NS}dayTypes", ())) or f"{NS}validityConditions" in parts):
                self._fault("journey_without_days", journey)
            if f"{NS}calls" in parts:  # Other profiles put times there.
                continue
            try:
                points = self._times(journey, parts.get(f"{NS}passingTimes"))
            except ValueError as error:
                self._fault("bad_time", journey, str(error))
                continue
            pattern = parts.get(f"{NS}ServiceJourneyPatternRef")
            if pattern is not None and patterns.get(pattern.get("ref"), points) != points:
                self._fault("times_do_not_match_pattern", journey)
        zones = (
            z
            for z in self._all("TimeZone")
            if any(True for _ in z.iterancestors(f"{NS}DefaultLocale"))
        )
        if journeys and not any(zone.text for zone in zones):
            self._fault("missing_time_zone", self._root)
        for interchange in self._all("ServiceJourneyInterchange"):
            if child(interchange, "StaySeated") is None:
                self._fault("missing_stay_seated", interchange)

    def _times(self, journey: Element, passing_times: Element | None) -> list[str | None]:
        """Checks a journey's times, and returns the points that they are for."""
        points: list[str | None] = []
        times: list[int] = []
        for passing in () if passing_times is None else children(passing_times):
            if not passing.get("id"):
                self._fault("missing_id", passing, severity=Severity.WARNING)
            values: list[str | None] = [None, None, None, None]
            for element in children(passing):
                if (slot := _SLOTS.get(element.tag)) is not None:
                    values[slot] = element.text or ""
                elif element.tag in _POINT_REFS:
                    points.append(element.get("ref"))
            arrival, arrival_offset, departure, departure_offset = values
            if arrival is not None:
                times.append(_seconds(arrival, arrival_offset))
            if departure is not None:
                times.append(_seconds(departure, departure_offset))
            if (arrival is None and passing.getprevious() is not None) or (
                departure is None and passing.getnext() is not None
            ):
                self._fault("missing_time", journey, f"at stop {len(points)}")
        if len(points) < 2:
            self._fault("missing_time", journey, "has times for fewer than two stops")
        elif times != sorted(times):
            self._fault("time_goes_back", journey)
        return points
