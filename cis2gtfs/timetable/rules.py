"""The rules in order. `convert` and `explain` both call this, so they cannot disagree."""

from typing import NamedTuple

from cis2gtfs.base.days import Window
from cis2gtfs.findings import Findings
from cis2gtfs.inputs.load import Inputs
from cis2gtfs.model import Journey, Link
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.assembly import make_journeys
from cis2gtfs.timetable.calls.stopping import StoppingPatterns
from cis2gtfs.timetable.links.handovers import with_handovers
from cis2gtfs.timetable.links.matching import find_links
from cis2gtfs.timetable.places.placing import Placement, locate
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.routes import Routes
from cis2gtfs.timetable.schedules.changes import apply_changes
from cis2gtfs.timetable.schedules.inheritance import inherit
from cis2gtfs.timetable.schedules.publishable import LeftOut, Running, find_running
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.schedules.wrong_times import repair_times
from cis2gtfs.timetable.trips.headsigns import through_links
from cis2gtfs.timetable.trips.layouts import CutPath, cut_into_legs, needed_for
from cis2gtfs.timetable.trips.merging import merge
from cis2gtfs.timetable.trips.overlaps import report_overlaps
from cis2gtfs.timetable.trips.path_journeys import PathJourney, journeys_of
from cis2gtfs.timetable.trips.patterns import Patterns


class Applied(NamedTuple):
    """The journeys that passengers see, and what the rules found out on the way to them."""

    journeys: list[Journey]
    # For each journey, the journeys of single paths that were merged into it.
    sources: list[list[PathJourney]]
    links: list[Link]
    schedules: list[Schedule]
    running: list[Running]
    cut_paths: list[CutPath]
    left_out: list[LeftOut]
    placement: Placement
    stations: Stations
    # The routes of all days of the input.
    route_ids: list[str]


def apply_rules(
    inputs: Inputs,
    settings: Settings,
    window: Window,
    findings: Findings,
    keep_unplaced: bool = False,
) -> Applied:
    """Turn messages into journeys. With `keep_unplaced`, a stop without a position stays in
    them."""
    mappings = inputs.mappings
    stopping_patterns = StoppingPatterns(mappings)
    schedules = apply_changes(inputs.messages, stopping_patterns, findings)
    schedules, rejected = repair_times(schedules, stopping_patterns, findings)
    schedules = inherit(schedules)
    running, left_out = find_running(schedules, stopping_patterns, findings)
    placement = locate(running, inputs.register, mappings, findings)
    stations = Stations(placement, mappings.station_details, findings, keep_unplaced)
    patterns = Patterns(stations, settings.tracks)
    cut_paths = cut_into_legs(running, stations, patterns, mappings, findings)
    routes = Routes(cut_paths, stations, mappings, by_train=settings.route_by == "train")
    timed = journeys_of(needed_for(window, cut_paths), patterns, mappings, findings)
    merged = merge(timed, findings)
    report_overlaps(merged, findings)
    journeys, sources = make_journeys(merged, routes, window)
    links = find_links(journeys, stations.stops)
    journeys = with_handovers(through_links(journeys, links), links, stations)
    return Applied(
        journeys,
        sources,
        links,
        schedules,
        running,
        cut_paths,
        left_out + rejected,
        placement,
        stations,
        routes.ids,
    )
