"""A reroute takes what it does not state from the path that it replaces, through any chain.

That is its name, its line at each location, its integrated systems and its notes. A reroute that
states any system, or any note, is taken at its word for all of that kind.

For example, a train takes bicycles from A to D, and a silent reroute runs B-C-X. The reroute takes
bicycles from B to C, the section that the two share.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from cis2gtfs.czptt.messages import Annotation, Itinerary, TrainPath
from cis2gtfs.timetable.calls.note_sections import section_of
from cis2gtfs.timetable.schedules.schedule import Schedule


def inherit(schedules: Sequence[Schedule]) -> list[Schedule]:
    """The same schedules, with their paths completed."""
    with_lines, carried_over = cache(_with_lines), cache(_carried_over)

    def completed(path: TrainPath, original: TrainPath) -> TrainPath:
        if original.name and not path.name:
            path = replace(path, name=original.name)
        itinerary = with_lines(path.itinerary, original.itinerary)
        if itinerary is not path.itinerary:
            path = replace(path, itinerary=itinerary)
        stated = frozenset(annotation.is_system for annotation in path.annotations)
        taken = carried_over(
            itinerary, original.itinerary, original.annotations, stated, days_moved(path)
        )
        if taken:
            path = replace(path, annotations=path.annotations + taken)
        return path

    by_id = {schedule.path.id: schedule for schedule in schedules}
    for schedule in sorted(schedules, key=lambda item: item.depth):
        if schedule.replaces:
            path = completed(schedule.path, by_id[schedule.replaces].path)
            if path is not schedule.path:
                by_id[path.id] = schedule._replace(path=path)
    return list(by_id.values())


def _with_lines(reroute: Itinerary, original: Itinerary) -> Itinerary:
    """Away from the original's way, a train stays on the line that it was last on."""
    if reroute is original or all(attributes.line for attributes in reroute.attributes[:-1]):
        return reroute
    lines: dict[str, str] = {}
    for code, attributes in zip(original.codes[:-1], original.attributes[:-1], strict=True):
        lines.setdefault(code, attributes.line)
    if not any(lines.values()):
        return reroute
    line = next(
        (lines[code] for code in reroute.codes if code in lines), original.attributes[0].line
    )
    filled = []
    for code, attributes in zip(reroute.codes, reroute.attributes, strict=True):
        line = attributes.line or lines.get(code, line)
        filled.append(attributes if line == attributes.line else attributes._replace(line=line))
    return replace(reroute, attributes=tuple(filled))


def days_moved(path: TrainPath) -> int:
    """Count the days by which a reroute was moved, as when it now leaves after midnight."""
    before = path.reroute.original_days if path.reroute else None
    return path.days.start - before.start if before and before.bits == path.days.bits else 0


def _carried_over(
    reroute: Itinerary,
    original: Itinerary,
    annotations: tuple[Annotation, ...],
    stated: frozenset[bool],
    shift: int,
) -> tuple[Annotation, ...]:
    """The original's annotations over the points that the two share.

    `stated` has the values of `is_system` among the reroute's own, which are not carried over.
    """
    codes, before = reroute.codes, original.codes
    found = []
    for annotation in annotations:
        if annotation.is_system in stated or not (section := section_of(annotation, before, [])):
            continue
        start, end = section
        covered = set(before[start : end + 1])
        points = [index for index, code in enumerate(codes) if code in covered]
        # For a system, another station stands in for the original's first or last.
        if annotation.is_system and start == 0 and codes[0] not in before:
            points.insert(0, 0)
        if annotation.is_system and end == len(before) - 1 and codes[-1] not in before:
            points.append(len(codes) - 1)
        if points and (points[0] < points[-1] or start == end):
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
