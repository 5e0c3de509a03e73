"""A reroute takes what it does not state from the path that it replaces, through any chain.

That is its name, its line at each location, and its integrated systems. Notes are not inherited:
another train, or a bus, has other equipment.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from operator import attrgetter

from cis2gtfs.czptt.messages import Annotation, Itinerary, TrainPath
from cis2gtfs.timetable.calls.notes import section_of
from cis2gtfs.timetable.schedules.changes import Schedule

_line = attrgetter("line")


def inherit(schedules: Iterable[Schedule]) -> list[Schedule]:
    """The same schedules, with their paths completed."""
    completed: dict[Schedule, TrainPath] = {}
    shared: dict[object, Itinerary] = {}

    @cache
    def with_lines(own: Itinerary, original: Itinerary) -> Itinerary:
        filled = _with_lines(own, original)
        return own if filled is own else shared.setdefault(filled.content, filled)

    systems_on = cache(_systems_on)

    def complete(path: TrainPath, original: TrainPath) -> TrainPath:
        annotations = path.annotations
        if not _has_systems(annotations) and _has_systems(original.annotations):
            annotations += systems_on(
                path.itinerary, original.itinerary, original.annotations, days_moved(path)
            )
        itinerary = with_lines(path.itinerary, original.itinerary)
        name = path.name or original.name
        if (name, itinerary, annotations) == (path.name, path.itinerary, path.annotations):
            return path
        return replace(path, name=name, itinerary=itinerary, annotations=annotations)

    result = []
    for schedule in schedules:
        chain, link = [], schedule
        while link.replaces and link not in completed:
            chain.append(link)
            link = link.replaces
        path = completed.get(link, link.path)
        for link in reversed(chain):
            path = completed[link] = complete(link.path, path)
        result.append(schedule if path is schedule.path else replace(schedule, path=path))
    return result


def _has_systems(annotations: tuple[Annotation, ...]) -> bool:
    return any(map(attrgetter("is_system"), annotations))


def _with_lines(own: Itinerary, original: Itinerary) -> Itinerary:
    """Away from the original's way, a train stays on the line that it was last on."""
    if (
        own is original
        or all(map(_line, own.attributes[:-1]))
        or not any(map(_line, original.attributes))
    ):
        return own
    lines: dict[str, str] = {}
    for location, attributes in zip(original.locations[:-1], original.attributes, strict=False):
        lines.setdefault(location.code, attributes.line)
    if not any(lines.values()):
        return own
    known = (lines[location.code] for location in own.locations if location.code in lines)
    line, filled = next(known, original.attributes[0].line), []
    for location, attributes in zip(own.locations, own.attributes, strict=True):
        line = attributes.line or lines.get(location.code, line)
        filled.append(attributes if line == attributes.line else attributes._replace(line=line))
    return replace(own, attributes=tuple(filled))


def days_moved(path: TrainPath) -> int:
    """Count the days by which a reroute was moved, as when it now leaves after midnight."""
    before = path.reroute.original_days if path.reroute else None
    return path.days.start - before.start if before and before.bits == path.days.bits else 0


def _systems_on(
    own: Itinerary, original: Itinerary, annotations: tuple[Annotation, ...], shift: int
) -> tuple[Annotation, ...]:
    """Give a reroute each system of its original, over the points that the two share."""
    codes, before = ([location.code for location in way.locations] for way in (own, original))
    found = []
    for annotation in annotations:
        if not annotation.is_system or not (section := section_of(annotation, before, [])):
            continue
        covered = set(before[section[0] : section[1] + 1])
        points = [index for index, code in enumerate(codes) if code in covered]
        # Another station stands in for the original's first or last.
        if section[0] == 0 and codes[0] not in before:
            points.insert(0, 0)
        if section[1] == len(before) - 1 and codes[-1] not in before:
            points.append(len(codes) - 1)
        if points and (points[0] < points[-1] or section[0] == section[1]):
            first, last = points[0], points[-1]
            found.append(
                annotation._replace(
                    start=codes[first],
                    start_occurrence=codes[:first].count(codes[first]),
                    end=codes[last],
                    end_occurrence=codes[:last].count(codes[last]),
                    days=annotation.days and annotation.days.shifted(shift),
                )
            )
    return tuple(found)
