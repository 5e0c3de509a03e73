"""Notes and integrated systems, exact by section and by day (§5.3, §5.6).

A trip has a property only if that holds on its whole leg, so a journey is split by days where
its notes differ. Absence means unknown. A bus inherits none of the train's equipment.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text
from cis2gtfs.czptt.messages import HOME, Annotation
from cis2gtfs.findings import Code
from cis2gtfs.model import Features, Mode, Note, Zone, ZoneSection
from cis2gtfs.reference.mappings import Mappings, NoteMeaning, unknown_note, unknown_zone
from cis2gtfs.timetable.calls.noted import ItineraryFinding
from cis2gtfs.timetable.calls.stopping import Calls, Section

NO_FEATURES = Features(None, None, None, (), ())


# A few thousand are shared by all trips.
_note, _zone_section = lru_cache(maxsize=1 << 15)(Note), lru_cache(maxsize=1 << 15)(ZoneSection)


class LocatedAnnotation(NamedTuple):
    """An annotation between two points of a path, by index."""

    first: int
    last: int
    meaning: NoteMeaning | Zone
    annotation: Annotation


def locate(
    mappings: Mappings, annotations: Sequence[Annotation], codes: Sequence[str]
) -> tuple[list[LocatedAnnotation], list[ItineraryFinding]]:
    """Find the annotations on a path through the locations with these codes."""
    noted: list[ItineraryFinding] = []
    located = [
        LocatedAnnotation(*section, _meaning(annotation, mappings, noted), annotation)
        for annotation in annotations
        if (section := section_of(annotation, codes, noted))
    ]
    return located, noted


def section_of(
    annotation: Annotation, codes: Sequence[str], noted: list[ItineraryFinding]
) -> Section | None:
    """Find a note's section on the path. Returns None if it lies wholly beyond the path."""
    first = _occurrence(codes, annotation.start, annotation.start_occurrence)
    last = _occurrence(codes, annotation.end, annotation.end_occurrence)
    if first is None or last is None:
        if first is None and last is None and _lies_abroad(annotation, codes[0], codes[-1]):
            return None
        for code, index in (annotation.start, first), (annotation.end, last):
            if index is None and code.startswith(HOME):
                detail = Text(
                    "a note names {code}, which is not on the path; its end was used", code=code
                )
                noted.append((Code.VALUE_GUESSED, detail))
        return first or 0, len(codes) - 1 if last is None else last
    if first > last:
        # A loop's second visit, or ends that were written the wrong way round.
        later = annotation.end in codes[first:]
        return (first, codes.index(annotation.end, first)) if later else (last, first)
    return first, last


def _occurrence(codes: Sequence[str], code: str, occurrence: int) -> int | None:
    """The index of that visit, or of the last one if there are fewer."""
    index = -1
    try:
        index = codes.index(code)
        for _ in range(occurrence):
            index = codes.index(code, index + 1)
    except ValueError:
        pass
    return index if index >= 0 else None


def _lies_abroad(annotation: Annotation, origin: str, terminus: str) -> bool:
    """Whether an annotation with neither end on the path lies wholly before or after it.

    Cars are carried from Košice to Humenné on a train from Praha.
    """
    start, end, origin, terminus = (
        annotation.start[:2],
        annotation.end[:2],
        origin[:2],
        terminus[:2],
    )
    if origin == terminus or {start, end} & {HOME, ""}:
        return False
    return HOME in (origin, terminus) or start == end


def _meaning(
    annotation: Annotation, mappings: Mappings, noted: list[ItineraryFinding]
) -> NoteMeaning | Zone:
    if not annotation.code:
        return NoteMeaning(annotation.text, on_bus=True)
    if known := (mappings.zones if annotation.is_system else mappings.notes).get(annotation.code):
        return known
    if annotation.is_system:
        noted.append((Code.UNKNOWN_CODE, Text("integrated system {code}", code=annotation.code)))
        return unknown_zone(annotation.code)
    noted.append((Code.UNKNOWN_CODE, Text("note {code}", code=annotation.code)))
    return unknown_note(annotation.code)


def by_days(
    located: list[LocatedAnnotation], days: Days
) -> list[tuple[Days, list[LocatedAnnotation]]]:
    """Splits the days so that the same annotations hold on all days of a part."""
    dated: dict[int, list[int]] = {day: [] for day in days.ordinals()}
    always = []
    for index, item in enumerate(located):
        if item.annotation.days is None:
            always.append(index)
        elif held := item.annotation.days & days:
            for day in held.ordinals():
                dated[day].append(index)
    parts: Counter[tuple[int, ...]] = Counter()
    for day, holding in dated.items():
        parts[tuple(holding)] += 1 << day - days.start
    return [
        (Days.from_bits(days.start, bits), [located[index] for index in (*always, *holding)])
        for holding, bits in parts.items()
    ]


def features(located: list[LocatedAnnotation], calls: Calls, mode: Mode, whole: Calls) -> Features:
    """What one leg has. `calls` are its points, and `whole` those of its whole journey."""
    if not located:
        return NO_FEATURES
    notes, zones = set(), set()
    hops: dict[str, int] = {}  # For each property, a bit for each hop that has it.
    for start, end, meaning, annotation in located:
        first, last = bisect_left(calls, start), bisect_right(calls, end) - 1
        if first > last or (first == last and not _at_call(start, end, annotation, calls, whole)):
            continue
        if isinstance(meaning, Zone):
            zones.add(_zone_section(meaning, first, last))
        elif mode is Mode.RAIL or meaning.on_bus:
            # A section that reaches only one call gives passengers no ride.
            if first < last or start == end:
                notes.add(_note(annotation.code, meaning.text, meaning.facilities, first, last))
            hops[meaning.property] = hops.get(meaning.property, 0) | (1 << last) - (1 << first)
    every_hop = (1 << len(calls) - 1) - 1
    banned = hops.get("no_bicycles", 0)
    bicycles = True if not banned and hops.get("bicycles") == every_hop else None
    return Features(
        wheelchair=hops.get("wheelchair") == every_hop or None,
        bicycles=False if banned == every_hop else bicycles,
        cars=hops.get("cars") == every_hop or None,
        notes=tuple(sorted(notes)),
        zones=tuple(sorted(zones)),
    )


def _at_call(start: int, end: int, annotation: Annotation, calls: Calls, whole: Calls) -> bool:
    """Whether an annotation that reaches one call of a leg belongs to it, not its neighbour."""
    if start < end:
        return start < calls[-1] and end > calls[0]
    if annotation.on_arrival:
        return start != calls[0] or start == whole[0]
    return start != calls[-1] or start == whole[-1]
