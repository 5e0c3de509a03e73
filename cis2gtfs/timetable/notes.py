"""Notes and integrated systems, exact by section and by day (§5.3, §5.6).

A trip has a property only if that holds on its whole leg, so a journey is split by days where
its notes differ. Absence means unknown. A bus inherits none of the train's equipment.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from cis2gtfs.base.days import Days
from cis2gtfs.czptt.messages import HOME, Mark
from cis2gtfs.findings import Code
from cis2gtfs.model import Features, Mode, Note, Zone, ZoneSection
from cis2gtfs.reference.mappings import Mappings, NoteMeaning, unknown_note, unknown_zone
from cis2gtfs.timetable.calls import Outline, Remark, Run

NO_FEATURES = Features(None, None, None, (), ())


class Located(NamedTuple):
    """A mark between two points of a path, by index."""

    first: int
    last: int
    meaning: NoteMeaning | Zone
    mark: Mark


def locate(
    marks: Sequence[Mark], outline: Outline, mappings: Mappings, remarks: list[Remark]
) -> list[Located]:
    codes = [location.code for location in outline.locations]
    located = []
    for mark in marks:
        first = _occurrence(codes, mark.start, mark.start_occurrence)
        last = _occurrence(codes, mark.end, mark.end_occurrence)
        if first is None or last is None:
            if first is None and last is None and _lies_abroad(mark, codes[0], codes[-1]):
                continue
            for code, index in (mark.start, first), (mark.end, last):
                if index is None and code.startswith(HOME):
                    detail = f"a note names {code}, which is not on the path; its end was used"
                    remarks.append((Code.VALUE_GUESSED, detail))
            first, last = first or 0, len(codes) - 1 if last is None else last
        elif first > last:
            # A loop's second visit, or ends that were written the wrong way round.
            later = mark.end in codes[first:]
            first, last = (first, codes.index(mark.end, first)) if later else (last, first)
        located.append(Located(first, last, _meaning(mark, mappings, remarks), mark))
    return located


def _occurrence(codes: list[str], code: str, occurrence: int) -> int | None:
    """The index of that visit, or of the last one if there are fewer."""
    index = -1
    try:
        for _ in range(occurrence + 1):
            index = codes.index(code, index + 1)
    except ValueError:
        pass
    return index if index >= 0 else None


def _lies_abroad(mark: Mark, origin: str, terminus: str) -> bool:
    """Whether a mark with neither end on the path lies wholly before or after it.

    Cars are carried from Košice to Humenné on a train from Praha.
    """
    start, end, origin, terminus = mark.start[:2], mark.end[:2], origin[:2], terminus[:2]
    if origin == terminus or {start, end} & {HOME, ""}:
        return False
    return HOME in (origin, terminus) or start == end


def _meaning(mark: Mark, mappings: Mappings, remarks: list[Remark]) -> NoteMeaning | Zone:
    if not mark.code:
        return NoteMeaning(mark.text, on_bus=True)
    if known := (mappings.zones if mark.is_system else mappings.notes).get(mark.code):
        return known
    kind = "integrated system" if mark.is_system else "note"
    remarks.append((Code.UNKNOWN_CODE, f"{kind} {mark.code}"))
    return unknown_zone(mark.code) if mark.is_system else unknown_note(mark.code)


def by_days(located: list[Located], days: Days) -> list[tuple[Days, list[Located]]]:
    """Splits the days so that the same marks hold on all days of a part."""
    parts = [days]
    for calendar in sorted({item.mark.days for item in located if item.mark.days is not None}):
        parts = [half for part in parts for half in (part & calendar, part - calendar) if half]
    return [
        (part, [item for item in located if item.mark.days is None or item.mark.days & part])
        for part in parts
    ]


def features(located: list[Located], calls: Run, mode: Mode, run: Run) -> Features:
    """What one leg offers. `calls` are its points, and `run` those of its whole journey."""
    if not located:
        return NO_FEATURES
    notes, zones = set(), set()
    hops: dict[str, int] = {}  # For each property, a bit for each hop that has it.
    for start, end, meaning, mark in located:
        first, last = bisect_left(calls, start), bisect_right(calls, end) - 1
        if first > last or (first == last and not _at_call(start, end, mark, calls, run)):
            continue
        if isinstance(meaning, Zone):
            zones.add(ZoneSection(meaning, first, last))
        elif mode is Mode.RAIL or meaning.on_bus:
            # A section that reaches only one call gives passengers no ride.
            if first < last or start == end:
                notes.add(Note(mark.code, meaning.text, meaning.facilities, first, last))
            hops[meaning.property] = hops.get(meaning.property, 0) | (1 << last) - (1 << first)
    whole = (1 << len(calls) - 1) - 1
    banned = hops.get("no_bicycles", 0)
    bicycles = True if not banned and hops.get("bicycles") == whole else None
    return Features(
        wheelchair=hops.get("wheelchair") == whole or None,
        bicycles=False if banned == whole else bicycles,
        cars=hops.get("cars") == whole or None,
        notes=tuple(sorted(notes)),
        zones=tuple(sorted(zones)),
    )


def _at_call(start: int, end: int, mark: Mark, calls: Run, run: Run) -> bool:
    """Whether a mark that reaches one call of a leg belongs to this leg, not its neighbour."""
    if start < end:
        return start < calls[-1] and end > calls[0]
    if mark.on_arrival:
        return start != calls[0] or start == run[0]
    return start != calls[-1] or start == run[-1]
