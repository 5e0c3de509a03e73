"""The rules of Greenlight, the EU's NeTEx validator, that `checks.py` does not have.

They give warnings, as journey planners read a feed that breaks them.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cis2gtfs.base.geo import Position
from cis2gtfs.base.xmlfile import Element
from cis2gtfs.netex.elements import NS, Finder, child, ref_of, text_in

_STOP_POINT_METRES, _QUAY_METRES = 100, 500
_STOP_PLACE_TYPES = {
    *("airport", "busStation", "coachStation", "ferryPort", "ferryStop", "harbourPort"),
    *("liftStation", "metroStation", "onstreetBus", "onstreetTram", "other", "railStation"),
    *("taxiStand", "tramStation", "vehicleRailInterchange"),
}


class Advice(NamedTuple):
    code: str
    element: Element
    detail: str = ""


def advice(root: Element, find: Finder, positions: Mapping[Element, Position]) -> Iterator[Advice]:
    """`positions` has each stop place, quay and stop point whose coordinates are sound."""
    yield from _unreferenced(find)
    yield from _described(find)
    yield from _distances(find, positions)
    yield from _frame_defaults(root, find)
    couples = {couple.get("id") for couple in find("JourneyPartCouple")}
    for ref in find("MainPartRef"):
        if ref.get("versionRef") is None and ref.get("ref") not in couples:
            yield Advice("main_part_is_no_couple", ref, ref.get("ref", ""))


def _unreferenced(find: Finder) -> Iterator[Advice]:
    for kind, code in ("Line", "line_not_referenced"), ("StopPlace", "stop_place_not_referenced"):
        referenced = {ref.get("ref") for ref in find(f"{kind}Ref")}
        yield from (
            Advice(code, element) for element in find(kind) if element.get("id") not in referenced
        )


def _described(find: Finder) -> Iterator[Advice]:
    for element in find("Line", "StopPlace", "ScheduledStopPoint"):
        if not element.get("id"):
            yield Advice("missing_id", element)
    for element in find("StopPlace", "ScheduledStopPoint"):
        if not (text_in(element, "Name") or text_in(element, "ShortName")):
            yield Advice("missing_name", element)
    for place in find("StopPlace"):
        if text_in(place, "StopPlaceType") not in _STOP_PLACE_TYPES:
            yield Advice("bad_stop_place_type", place)


def _distances(find: Finder, positions: Mapping[Element, Position]) -> Iterator[Advice]:
    by_id = {
        element.get("id"): positions.get(element)
        for element in find("StopPlace", "ScheduledStopPoint")
    }
    for assignment in find("PassengerStopAssignment"):
        point, place = (
            ref_of(assignment, tag) for tag in ("ScheduledStopPointRef", "StopPlaceRef")
        )
        if point not in by_id or place not in by_id:
            yield Advice("assignment_outside_file", assignment)
        elif (apart := _metres(by_id[point], by_id[place])) > _STOP_POINT_METRES:
            yield Advice("stop_point_far_from_place", assignment, f"{apart:.0f} m")
    for stop_place in find("StopPlace"):
        for quay in stop_place.iter(f"{NS}Quay"):
            if (apart := _metres(positions.get(quay), positions.get(stop_place))) > _QUAY_METRES:
                yield Advice("quay_far_from_place", quay, f"{apart:.0f} m")


def _metres(a: Position | None, b: Position | None) -> float:
    return a.roughly_to(b) if a and b else 0


def _frame_defaults(root: Element, find: Finder) -> Iterator[Advice]:
    defaults = next(iter(find("FrameDefaults")), None)
    if defaults is None:
        yield Advice("missing_frame_defaults", root)
        return
    if not re.search("4326|WGS84", text_in(defaults, "DefaultLocationSystem")):
        yield Advice("location_system_not_wgs84", defaults)
    locale = child(defaults, "DefaultLocale")
    for tag, is_sound in _LOCALE.items():
        if (value := text_in(locale, tag)) and not is_sound(value):
            yield Advice("bad_locale", defaults, f"{tag} '{value}'")


def _is_time_zone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


_OFFSET = re.compile(r"[+-]\d\d?")
_LOCALE: dict[str, Callable[[str], object]] = {
    "TimeZone": _is_time_zone,
    "SummerTimeZone": _is_time_zone,
    "TimeZoneOffset": _OFFSET.fullmatch,
    "SummerTimeZoneOffset": _OFFSET.fullmatch,
    "DefaultLanguage": re.compile("[a-z]{2}").fullmatch,
}
