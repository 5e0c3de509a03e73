"""An integrated system that is stated far from all its other stations is not believed.

A system's stations are the ends of the sections that state it. Those near their middle are its
home, if they are the majority. For example, a train near Kadaň states the system of Zlín, 300 km
away.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import median

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.language import verbatim
from cis2gtfs.czptt.messages import Annotation
from cis2gtfs.findings import Code, Findings
from cis2gtfs.reference.mappings import Mappings, unknown_area
from cis2gtfs.timetable.schedules.publishable import Running

_FAR_METRES = 100_000


def without_far_systems(
    running: Sequence[Running],
    positions: Mapping[str, Position],
    mappings: Mappings,
    findings: Findings,
) -> list[Running]:
    stated = {item.schedule.path.annotations for item in running}
    systems = {entry for annotations in stated for entry in annotations if entry.is_system}
    doubted = _far_sections(systems, positions, mappings)
    concerned = {
        annotations for annotations in stated if not doubted.keys().isdisjoint(annotations)
    }
    result = []
    for schedule, stopping in running:
        path = schedule.path
        if path.annotations in concerned:
            names = ", ".join(
                sorted({doubted[entry] for entry in path.annotations if entry in doubted})
            )
            detail = verbatim(path.id, names, between=": ")
            findings.add(Code.SYSTEM_NOT_BELIEVED, detail, path.file, schedule.number)
            believed = tuple(entry for entry in path.annotations if entry not in doubted)
            schedule = schedule._replace(
                path=replace(path, annotations=believed), doubted_systems=names
            )
        result.append(Running(schedule, stopping))
    return result


def _far_sections(
    sections: Iterable[Annotation], positions: Mapping[str, Position], mappings: Mappings
) -> dict[Annotation, str]:
    """The sections that lie far from a system that they state, each with that system's name."""
    by_system: dict[str, list[Annotation]] = {}
    for section in sections:
        if section.start in positions and section.end in positions:
            for system in (mappings.areas.get(section.code) or unknown_area(section.code)).systems:
                by_system.setdefault(system, []).append(section)
    found = {}
    for system, of_system in sorted(by_system.items()):
        far = _far_from_home(
            {positions[code] for section in of_system for code in (section.start, section.end)}
        )
        for section in of_system:
            if positions[section.start] in far and positions[section.end] in far:
                found[section] = system
    return found


def _far_from_home(stations: set[Position]) -> set[Position]:
    middle = Position(
        median(place.lat for place in stations), median(place.lon for place in stations)
    )
    home = {place for place in stations if metres(place, middle) <= _FAR_METRES}
    others = stations - home
    if len(home) <= len(others):
        return set()
    return {place for place in others if all(metres(place, near) > _FAR_METRES for near in home)}
