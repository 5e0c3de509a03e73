"""The rules in order: messages to the timetable that passengers see."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from cis2gtfs.base.days import Window, union
from cis2gtfs.findings import Findings
from cis2gtfs.inputs.job import Job
from cis2gtfs.inputs.load import Intake
from cis2gtfs.model import PORTAL, Credit, Journey, Link, Publisher, RunningTimes, Timetable
from cis2gtfs.reference import bundled
from cis2gtfs.settings import Settings
from cis2gtfs.timetable import accounting
from cis2gtfs.timetable.changes import apply_changes
from cis2gtfs.timetable.filters import Filter
from cis2gtfs.timetable.handovers import with_handovers
from cis2gtfs.timetable.headsigns import through_links
from cis2gtfs.timetable.inheritance import inherit
from cis2gtfs.timetable.journeys import PathJourney, journeys_of
from cis2gtfs.timetable.ledger import Ledger
from cis2gtfs.timetable.links import find_links
from cis2gtfs.timetable.merging import merge
from cis2gtfs.timetable.outlines import needed_for, outlines_of
from cis2gtfs.timetable.overlaps import report_overlaps
from cis2gtfs.timetable.patterns import Patterns
from cis2gtfs.timetable.placing import Placement, locate
from cis2gtfs.timetable.routes import Routes, spare_bus_route
from cis2gtfs.timetable.running import LeftOut, find_running
from cis2gtfs.timetable.service import Tally, last_full_day, tally
from cis2gtfs.timetable.stations import Stations
from cis2gtfs.timetable.systems import SystemGuesser
from cis2gtfs.timetable.trips import make_journeys

_SOURCE = Credit("source", "Správa železnic, státní organizace", "https://www.spravazeleznic.cz")


_OnDays = tuple[list[Journey], list[list[PathJourney]], list[LeftOut]]


class Built(NamedTuple):
    # None if there is nothing fit to publish, and then `refusal` says why.
    timetable: Timetable | None
    refusal: str
    ledger: Ledger
    years: dict[int, Tally]
    running_times: RunningTimes
    findings: Findings


def build(intake: Intake, job: Job) -> Built:
    findings, mappings, settings = Findings(), intake.mappings, job.settings
    filters = Filter(settings, job.window, mappings)

    schedules = inherit(apply_changes(intake.messages, findings))
    running, left_out = find_running(schedules, mappings, findings)
    placement = locate(running, intake.register, mappings, findings)
    stations = Stations(
        placement.names,
        placement.positions,
        placement.estimated,
        placement.called,
        mappings.station_details,
        findings,
    )
    patterns = Patterns(stations, settings.tracks)
    outlines = outlines_of(running, stations, patterns, mappings, findings)
    routes = Routes(outlines, stations, mappings, settings.route_by == "train")

    def on_days(window: Window, findings: Findings) -> _OnDays:
        of_paths, rejected = journeys_of(needed_for(window, outlines), patterns, mappings, findings)
        merged = merge(of_paths, findings)
        report_overlaps(merged, findings)
        return *make_journeys(merged, routes, window), rejected

    in_window, sources, rejected = on_days(job.window, findings)
    links = find_links(in_window, stations.stops)
    journeys = with_handovers(through_links(in_window, links), links, stations)
    guesser = SystemGuesser(running, mappings)
    journeys, sources = filters.select(journeys, sources, guesser, findings)

    outcomes = accounting.outcomes(schedules, running, outlines, left_out + rejected, sources)
    ledger = accounting.account(outcomes, schedules, running, placement, filters, findings)
    refusal = accounting.refusal(ledger, settings.max_unplaced_percent)

    def on_all_days() -> list[Journey]:
        return in_window if job.window == Window() else on_days(Window(), Findings())[0]

    years = tally(schedules, intake.messages)
    if refusal := refusal or filters.check(bool(journeys), in_window, on_all_days, findings):
        return Built(None, refusal, ledger, years, placement.running_times, findings)
    timetable = _timetable(
        journeys, links, stations, placement, last_full_day(schedules), intake, settings
    )
    return Built(timetable, "", ledger, years, placement.running_times, findings)


def _timetable(
    journeys: Sequence[Journey],
    links: Sequence[Link],
    stations: Stations,
    placement: Placement,
    last_full_day: date,
    intake: Intake,
    settings: Settings,
) -> Timetable:
    served = stations.stations(journeys)
    routes = {trip.route.id: trip.route for journey in journeys for trip in journey.trips}
    trips = {trip.id for journey in journeys for trip in journey.trips}
    return Timetable(
        journeys=tuple(journeys),
        links=tuple(link for link in links if link.before in trips and link.after in trips),
        routes=tuple(routes[route_id] for route_id in sorted(routes)),
        spare_bus_routes=tuple(
            spare_bus_route(operator, intake.mappings)
            for operator in sorted({route.operator for route in routes.values()})
        ),
        stations=served,
        stops={stop.id: stop for station in served.values() for stop in station.stops},
        walks=stations.walks(served),
        credits=(_SOURCE, *(bundled.CREDITS if _uses(journeys, placement) else ())),
        publisher=_publisher(settings),
        days=union(journey.days for journey in journeys),
        last_full_day=last_full_day,
        as_of=intake.as_of,
    )


def _uses(journeys: Sequence[Journey], placement: Placement) -> bool:
    """Whether a position from the credited table is in the feed."""
    shapes = {trip.pattern.shape for journey in journeys for trip in journey.trips}
    return any(not placement.credited.isdisjoint(shape.locations) for shape in shapes)


def _publisher(settings: Settings) -> Publisher:
    return Publisher(
        settings.publisher_name,
        settings.publisher_url or PORTAL,
        settings.contact_email,
        settings.contact_url,
        settings.licence,
        settings.licence_url,
    )
