"""The paths of one train, taken through the same rules as in a conversion."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from cis2gtfs.base.days import Days, Window
from cis2gtfs.base.geo import Position
from cis2gtfs.explain.selection import select
from cis2gtfs.findings import Findings
from cis2gtfs.gtfs.clock import night_copies
from cis2gtfs.inputs.load import Intake
from cis2gtfs.model import Journey
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.changes import Schedule, apply_changes
from cis2gtfs.timetable.inheritance import inherit
from cis2gtfs.timetable.journeys import PathJourney, journeys_of
from cis2gtfs.timetable.merging import merge
from cis2gtfs.timetable.outlines import outlines_of
from cis2gtfs.timetable.patterns import Patterns
from cis2gtfs.timetable.placing import locate
from cis2gtfs.timetable.routes import Routes
from cis2gtfs.timetable.running import Running, find_running
from cis2gtfs.timetable.stations import Stations
from cis2gtfs.timetable.trips import make_journeys


class Story(NamedTuple):
    schedule: Schedule
    number: str
    # Its journeys as they would be with no change.
    planned: list[Journey]
    # Its journeys in the feed, each with the days on which this path makes it.
    published: list[tuple[Journey, PathJourney]]
    # From a calendar day to the day on which it leaves its first call.
    shift: int
    # Why it is rejected or carries no passengers; empty if neither.
    cause: str

    def departures(self, days: Days) -> Days:
        return days.shifted(self.shift)


class Stories(NamedTuple):
    stories: list[Story]
    stations: Stations
    # The codes of stops that the station files given do not place.
    unplaced: set[str]
    findings: Findings


def gtfs_copy(journey: Journey, day: date) -> Journey:
    """The journey as the GTFS feed has it on a day, which differs when the clocks change."""
    return night_copies(journey).get(day, journey)


def tell(train: str, intake: Intake, settings: Settings) -> Stories:
    findings, mappings = Findings(), intake.mappings
    chosen = inherit(select(apply_changes(intake.messages, findings), train))
    as_planned = [replace(s, days=s.path.days, changes=[], closures=[]) for s in chosen]
    unchanged, left_out = find_running(as_planned, mappings, findings)
    placement = locate(unchanged, intake.register, mappings, findings)
    names, called = placement.names, placement.called
    # A story needs no positions, so a stop without one stays in it.
    unplaced = called - placement.positions.keys()
    positions = placement.positions | dict.fromkeys(unplaced, Position(0, 0))
    stations = Stations(names, positions, placement.estimated | unplaced, called, {}, findings)

    patterns = Patterns(stations, settings.tracks)

    def journeys(running: list[Running]) -> list[tuple[Journey, PathJourney]]:
        outlines = outlines_of(running, stations, patterns, mappings, findings)
        of_paths, rejected = journeys_of(outlines, patterns, mappings, findings)
        left_out.extend(rejected)
        routes = Routes(outlines, stations, mappings, settings.route_by == "train")
        made, groups = make_journeys(merge(of_paths, findings), routes, Window())
        return [
            (journey, path_journey)
            for journey, group in zip(made, groups, strict=True)
            for path_journey in group
        ]

    planned = journeys(unchanged)
    published = journeys(find_running(chosen, mappings, findings)[0])
    causes = {path.id: cause for path, _, cause in left_out}
    stories = []
    for schedule in sorted(chosen, key=lambda s: (s.path.created, s.path.id)):
        own = {d.journey_pattern.calls: (j, d) for j, d in planned if d.path is schedule.path}
        path_journeys = [own[calls] for calls in sorted(own)]
        stories.append(
            Story(
                schedule,
                schedule.number,
                [journey for journey, _ in path_journeys],
                [
                    (j, path_journey)
                    for j, path_journey in published
                    if path_journey.path is schedule.path
                ],
                path_journeys[0][1].shift if path_journeys else 0,
                causes.get(schedule.path.id, ""),
            )
        )
    return Stories(stories, stations, unplaced if settings.stations else set(), findings)
