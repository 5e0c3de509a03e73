"""Where on a path each note and integrated system holds, and what it means (§5.3, §5.6)."""

from collections.abc import Sequence
from typing import NamedTuple

from cis2gtfs.base.language import Text
from cis2gtfs.czptt.messages import HOME, Annotation
from cis2gtfs.findings import Code
from cis2gtfs.model import TariffArea
from cis2gtfs.reference.mappings import Mappings, NoteMeaning, unknown_area, unknown_note
from cis2gtfs.timetable.calls.deferred import ItineraryFinding
from cis2gtfs.timetable.calls.stopping import Section


class LocatedAnnotation(NamedTuple):
    """An annotation between two points of a path, by index."""

    first: int
    last: int
    meaning: NoteMeaning | TariffArea
    annotation: Annotation


def locate_annotations(
    mappings: Mappings, annotations: Sequence[Annotation], codes: Sequence[str]
) -> tuple[list[LocatedAnnotation], list[ItineraryFinding]]:
    """Find the annotations on a path through the locations with these codes."""
    deferred: list[ItineraryFinding] = []
    located = [
        LocatedAnnotation(*section, _meaning(annotation, mappings, deferred), annotation)
        for annotation in annotations
        if (section := section_of(annotation, codes, deferred))
    ]
    return located, deferred


def section_of(
    annotation: Annotation, codes: Sequence[str], deferred: list[ItineraryFinding]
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
                deferred.append((Code.VALUE_GUESSED, detail))
        return first or 0, len(codes) - 1 if last is None else last
    if first > last:
        # A loop's second visit, or ends that were written the wrong way round.
        later = annotation.end in codes[first:]
        return (first, codes.index(annotation.end, first)) if later else (last, first)
    return first, last


def _occurrence(codes: Sequence[str], code: str, occurrence: int) -> int | None:
    """The index of that visit, or of the last one if there are fewer."""
    if not occurrence and code in codes:
        return codes.index(code)
    visits = [point for point, visited in enumerate(codes) if visited == code]
    return visits[min(occurrence, len(visits) - 1)] if visits else None


def _lies_abroad(annotation: Annotation, origin: str, terminus: str) -> bool:
    """Whether an annotation with neither end on the path lies wholly before or after it.

    Cars are carried from Košice to Humenné on a train from Praha.
    """
    note_countries = {annotation.start[:2], annotation.end[:2]}
    path_countries = {origin[:2], terminus[:2]}
    if len(path_countries) == 1 or note_countries & {HOME, ""}:
        return False
    return HOME in path_countries or len(note_countries) == 1


def _meaning(
    annotation: Annotation, mappings: Mappings, deferred: list[ItineraryFinding]
) -> NoteMeaning | TariffArea:
    if not annotation.code:
        return NoteMeaning(annotation.text, on_bus=True)
    if known := (mappings.areas if annotation.is_system else mappings.notes).get(annotation.code):
        return known
    if annotation.is_system:
        deferred.append((Code.UNKNOWN_CODE, Text("integrated system {code}", code=annotation.code)))
        return unknown_area(annotation.code)
    deferred.append((Code.UNKNOWN_CODE, Text("note {code}", code=annotation.code)))
    return unknown_note(annotation.code)
