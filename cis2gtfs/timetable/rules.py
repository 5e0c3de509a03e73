"""The rules in order. `convert` and `explain` both call this, so they cannot disagree.

Each step takes values and returns values. It changes none of its arguments, except that it may add
findings.

Paths repeat their itineraries: the 13,000 of a year's plan have some 4,000. The reader gives equal
itineraries one object, which is compared by identity. So whatever does not depend on a path's times
and days is a function of its itinerary, behind `functools.cache`. `StoppingPatterns`, `Layouts`,
`Shapes`, `Patterns` and `Notes` hold those caches for one run. Their results are shared, and a
finding that arises there is kept with the result and reported for each path that uses it.
"""

from typing import NamedTuple

from cis2gtfs.base.days import Window
from cis2gtfs.findings import Findings
from cis2gtfs.inputs.load import Inputs
from cis2gtfs.model import Journey, Link, Linked
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.assembly import make_journeys
from cis2gtfs.timetable.calls.stopping import StoppingPatterns
from cis2gtfs.timetable.links.destinations import with_through_headsigns
from cis2gtfs.timetable.links.handovers import with_handovers
from cis2gtfs.timetable.links.matching import find_links, with_their_journeys
from cis2gtfs.timetable.places.far_systems import without_far_systems
from cis2gtfs.timetable.places.own_ids import refuse_shared_ids
from cis2gtfs.timetable.places.placing import Placement, locate
from cis2gtfs.timetable.places.stations import Stations, make_stations
from cis2gtfs.timetable.routes.assigning import assign_routes
from cis2gtfs.timetable.schedules.changes import apply_changes
from cis2gtfs.timetable.schedules.inheritance import inherit
from cis2gtfs.timetable.schedules.plan import Stage, stages
from cis2gtfs.timetable.schedules.publishable import LeftOut, Running, find_running
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.schedules.wrong_times import repair_times
from cis2gtfs.timetable.trips.layouts import LaidOutPath, Layouts, lay_out
from cis2gtfs.timetable.trips.merging import merge
from cis2gtfs.timetable.trips.overlaps import report_overlaps
from cis2gtfs.timetable.trips.path_journeys import PathJourney, journeys_of
from cis2gtfs.timetable.trips.patterns import Patterns
from cis2gtfs.timetable.window import cut_to, links_in, needed_for


class Applied(NamedTuple):
    """The journeys that passengers see, and what the rules found out on the way to them."""

    journeys: list[Journey]
    # For each journey, the journeys of single paths that were merged into it.
    sources: list[list[PathJourney]]
    links: list[Link]
    linked_on_all_days: Linked
    schedules: list[Schedule]
    running: list[Running]
    # For each running path.
    laid_out: list[LaidOutPath]
    # All trains as they were first planned.
    planned: list[LaidOutPath]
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
    running, left_out = find_running(schedules, stopping_patterns, mappings, findings)
    paths = stages(schedules, running, stopping_patterns, mappings)
    placement = locate(paths, inputs.register, mappings, findings)
    stations = make_stations(placement, mappings, findings, keep_unplaced)
    refuse_shared_ids(stations, placement.called, mappings)
    running = without_far_systems(running, placement.positions, mappings, findings)
    layouts = Layouts(stopping_patterns, stations, mappings)
    laid_out = lay_out(running, layouts, findings)
    planned = {
        stage: lay_out(paths[stage], layouts, Findings()) for stage in (Stage.ANNUAL, Stage.ADDED)
    }
    by_train = settings.route_by == "train"
    routes = assign_routes(
        planned | {Stage.RUNNING: laid_out}, stations, mappings, by_train, findings
    )
    patterns = Patterns(stations, settings.tracks)
    timed = journeys_of(needed_for(window, laid_out), patterns, mappings, findings)
    merged = merge(timed, findings)
    report_overlaps(merged, findings)
    journeys = make_journeys(merged, routes, mappings)
    links = find_links(journeys, [group[0].layout for group in merged])
    journeys = with_through_headsigns(journeys, links)
    journeys = with_handovers(journeys, links, stations)
    in_window, sources = cut_to(window, journeys, merged)
    return Applied(
        journeys=in_window,
        sources=sources,
        links=links_in(window, links),
        linked_on_all_days=with_their_journeys(links, journeys),
        schedules=schedules,
        running=running,
        laid_out=laid_out,
        planned=planned[Stage.ANNUAL] + planned[Stage.ADDED],
        left_out=left_out + rejected,
        placement=placement,
        stations=stations,
        route_ids=routes.ids,
    )
