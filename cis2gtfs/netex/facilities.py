"""Notes as notices and facilities. What holds on a section only goes on a part of the journey."""

from functools import lru_cache
from itertools import groupby

from cis2gtfs.base import slots
from cis2gtfs.base.text import digest, slug
from cis2gtfs.model import FACILITY_LISTS, Note, Trip
from cis2gtfs.netex.markup import entity, group, moment, ref, text

Facility = tuple[str, str]


@lru_cache(maxsize=1024)
def notice_key(code: str, wording: str) -> str:
    return slug(code) or digest(wording)


def notice(code: str, wording: str) -> str:
    content = text("Text", wording) + text("PublicCode", code)
    return entity("Notice", notice_key(code, wording), content)


@lru_cache(maxsize=4096)
def _assignments(notes: tuple[Note, ...], hops: int) -> str:
    """The text has @ in place of the trip and # in place of its pattern. No key has either."""
    assignments = []
    for order, note in enumerate(notes, 1):
        content = ref("Notice", notice_key(note.code, note.text))
        if note.last - note.first < hops:
            for tag, call in ("Start", note.first), ("End", note.last):
                content += ref(
                    "StopPointInJourneyPattern", f"#-{call + 1}", f"{tag}PointInPatternRef"
                )
        assignments.append(entity("NoticeAssignment", f"@-{order}", content, order))
    return group("noticeAssignments", assignments)


def notice_assignments(trip: Trip, pattern_key: str) -> str:
    template = _assignments(trip.features.notes + trip.marks, len(trip.pattern.stops) - 1)
    return template.replace("@", trip.id).replace("#", pattern_key)


@lru_cache(maxsize=1024)
def _lists(facilities: frozenset[Facility]) -> str:
    return "".join(
        text(name, " ".join(sorted(value for owner, value in facilities if owner == name)))
        for name in FACILITY_LISTS
    )


@lru_cache(maxsize=8192)
def _by_section(notes: tuple[Note, ...], hops: int) -> tuple[str, list[tuple[int, int, str]]]:
    """The lists that hold throughout, and those that each stretch of calls has besides."""
    per_hop: list[set[Facility]] = [set() for _ in range(hops)]
    for note in notes:
        for hop in range(note.first, note.last):
            per_hop[hop].update(note.facilities)
    throughout = set.intersection(*per_hop)
    stretches, first = [], 0
    for facilities, equal in groupby(per_hop):
        last = first + len(list(equal))
        stretches.append((first, last, _lists(frozenset(facilities - throughout))))
        first = last
    return _lists(frozenset(throughout)), stretches if len(stretches) > 1 else []


def _facility_set(key: str, lists: str) -> str:
    return group("facilities", [entity("ServiceFacilitySet", key, lists)]) if lists else ""


def parts_and_facilities(trip: Trip) -> str:
    stops = trip.pattern.stops
    throughout, stretches = _by_section(trip.features.notes, len(stops) - 1)
    if not stretches:
        return _facility_set(trip.id, throughout)
    parts = (
        entity(
            "JourneyPart",
            f"{trip.id}-{order}",
            # With `version`, a validator would look for it among the couples of journey parts.
            ref("JourneyPart", f"{trip.id}-1", "MainPartRef", here=False)
            + ref("ScheduledStopPoint", stops[first].id, "FromStopPointRef")
            + ref("ScheduledStopPoint", stops[last].id, "ToStopPointRef")
            + moment(trip.times[slots.departure(first)], "StartTime", "StartTimeDayOffset")
            + moment(trip.times[slots.arrival(last)], "EndTime", "EndTimeDayOffset")
            + _facility_set(f"{trip.id}-{order}", lists),
        )
        for order, (first, last, lists) in enumerate(stretches, 1)
    )
    return group("parts", parts) + _facility_set(trip.id, throughout)
