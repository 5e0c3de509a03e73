"""What each leg offers, exact by section and by day (§5.3, §5.6).

A trip has a property only if that holds on its whole leg, so a journey is split by days where its
notes differ. Absence means unknown. A bus inherits none of the train's equipment.

For example, a daily leg A-B-C carries bicycles from A to B always, and from B to C at weekends. It
becomes a weekend trip that carries bicycles, and a weekday trip of which that is unknown. Both keep
their notes, each with its section.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from cis2gtfs.base.days import NO_DAYS, Days
from cis2gtfs.base.text import digest
from cis2gtfs.czptt.messages import Annotation, TrainPath
from cis2gtfs.model import AreaSection, Features, Mode, Note, TariffArea
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.deferred import ItineraryFinding
from cis2gtfs.timetable.calls.note_sections import LocatedAnnotation, locate_annotations
from cis2gtfs.timetable.calls.stopping import Calls
from cis2gtfs.timetable.trips.branding import Leg
from cis2gtfs.timetable.trips.layouts import Layout


class FeatureVariant(NamedTuple):
    days: Days
    # For each leg.
    features: tuple[Features, ...]
    # What the ids of its trips get. It is empty for the variant with the most days.
    id_suffix: str


class Notes:
    def __init__(self, mappings: Mappings) -> None:
        self._located = cache(partial(locate_annotations, mappings))
        self._features = cache(self._features_on)

    def variants(
        self, path: TrainPath, layout: Layout, deferred: list[ItineraryFinding]
    ) -> list[FeatureVariant]:
        """Split the days by what the legs offer.

        They are the days of the path's own calendar, so that a cancellation renames no variant.
        """
        _, found = self._located(path.annotations, layout.stopping.codes)
        deferred += found
        if all(annotation.days is None for annotation in path.annotations):
            return [FeatureVariant(path.days, self._features(path.annotations, layout), "")]
        days_with: dict[tuple[Features, ...], Days] = {}
        for part in _with_equal_notes(path.annotations, path.days):
            day = part.first
            holding = tuple(
                [annotation for annotation in path.annotations if _holds_on(annotation, day)]
            )
            features = self._features(holding, layout)
            days_with[features] = days_with.get(features, NO_DAYS) | part
        return _named(days_with)

    def _features_on(
        self, annotations: tuple[Annotation, ...], layout: Layout
    ) -> tuple[Features, ...]:
        located, _ = self._located(annotations, layout.stopping.codes)
        return tuple([_features(located, layout, leg) for leg in layout.legs])


def _named(days_with: Mapping[tuple[Features, ...], Days]) -> list[FeatureVariant]:
    usual = max(days_with.values(), key=lambda part: (len(part), part))
    return [
        FeatureVariant(part, features, "" if part == usual else f"_{digest(part.id, 6)}")
        for features, part in days_with.items()
    ]


def _with_equal_notes(annotations: Iterable[Annotation], days: Days) -> list[Days]:
    """Split the days so that the same annotations hold on all days of a part."""
    parts = [days]
    for dated in {annotation.days for annotation in annotations}:
        if dated is not None:
            parts = [piece for part in parts for piece in (part & dated, part - dated) if piece]
    return sorted(parts)


def _holds_on(annotation: Annotation, day: date) -> bool:
    return annotation.days is None or day in annotation.days


def _features(located: Iterable[LocatedAnnotation], layout: Layout, leg: Leg) -> Features:
    calls = layout.calls_of(leg)
    notes, areas = set(), set()
    hops_with: dict[str, set[int]] = defaultdict(set)
    for entry in located:
        # The first and the last call of the leg that it covers.
        first, last = bisect_left(calls, entry.first), bisect_right(calls, entry.last) - 1
        if first > last or (first == last and not _belongs_to_leg(entry, calls, layout.calls)):
            continue
        meaning = entry.meaning
        if isinstance(meaning, TariffArea):
            areas.add(AreaSection(meaning, first, last))
        elif leg.mode is Mode.RAIL or meaning.on_bus:
            # A section that reaches only one call gives passengers no ride.
            if first < last or entry.first == entry.last:
                notes.add(
                    Note(entry.annotation.code, meaning.text, meaning.facilities, first, last)
                )
            hops_with[meaning.property].update(range(first, last))

    def throughout(name: str) -> bool | None:
        return True if len(hops_with[name]) == len(calls) - 1 else None

    if hops_with["no_bicycles"]:
        bicycles = False if throughout("no_bicycles") else None
    else:
        bicycles = throughout("bicycles")
    return Features(
        wheelchair=throughout("wheelchair"),
        bicycles=bicycles,
        cars=throughout("cars"),
        notes=tuple(sorted(notes)),
        areas=tuple(sorted(areas)),
    )


def _belongs_to_leg(entry: LocatedAnnotation, calls: Calls, journey: Calls) -> bool:
    """Whether an annotation that reaches one call of a leg belongs to it, not to its neighbour."""
    if entry.first < entry.last:
        return entry.first < calls[-1] and entry.last > calls[0]
    if entry.annotation.on_arrival:
        return entry.first != calls[0] or entry.first == journey[0]
    return entry.first != calls[-1] or entry.first == journey[-1]
