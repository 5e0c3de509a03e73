"""The timetable of a conversion: the rules, then the filters, then an account of every path."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from cis2gtfs.base.days import Window, union
from cis2gtfs.base.language import Text
from cis2gtfs.findings import Findings
from cis2gtfs.inputs.job import Job
from cis2gtfs.inputs.load import Inputs
from cis2gtfs.model import PORTAL, Credit, Journey, Publisher, Timetable
from cis2gtfs.reference import bundled
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.accounts import accounting
from cis2gtfs.timetable.accounts.day_counts import DayCount, count_days
from cis2gtfs.timetable.accounts.filters import Filter
from cis2gtfs.timetable.accounts.full_service import (
    YearCounts,
    count_by_year,
    days_covered,
    full_service,
    year_has_ended,
)
from cis2gtfs.timetable.accounts.path_counts import PathCounts
from cis2gtfs.timetable.accounts.systems import SystemGuesser
from cis2gtfs.timetable.accounts.unmatched_rows import report_unmatched_rows
from cis2gtfs.timetable.places.fare_zones import fare_zones
from cis2gtfs.timetable.places.placing import Placement, PositionSource
from cis2gtfs.timetable.places.served import served_stations, walks_between
from cis2gtfs.timetable.routes.appearance import spare_bus_route
from cis2gtfs.timetable.rules import Applied, apply_rules

_SOURCE = Credit("source", "Správa železnic, státní organizace", "https://www.spravazeleznic.cz")


class Built(NamedTuple):
    # None if there is nothing fit to publish, and then `refusal` says why.
    timetable: Timetable | None
    refusal: Text | None
    path_counts: PathCounts
    years: dict[int, YearCounts]
    days: dict[date, DayCount]
    placement: Placement
    findings: Findings


def build(inputs: Inputs, job: Job) -> Built:
    findings, settings = Findings(), job.settings
    applied = apply_rules(inputs, settings, job.window, findings)
    placement = applied.placement
    report_unmatched_rows(inputs, placement.names, placement.unplaced, applied.route_ids, findings)
    filters = Filter(settings, job.window, inputs.mappings)
    guesser = SystemGuesser(applied.running, inputs.mappings)
    selected = filters.select(applied.journeys, applied.sources, guesser, findings)
    counts = accounting.account(applied, selected.sources, filters, findings)

    def on_all_days() -> list[Journey]:
        if job.window == Window():
            return applied.journeys
        return apply_rules(inputs, settings, Window(), Findings()).journeys

    refusal = accounting.refusal(counts, settings.max_unplaced_percent)
    if not (refusal or applied.journeys):
        refusal = year_has_ended(applied.schedules, job.window, job.today)
    refusal = refusal or filters.check(selected, applied.journeys, on_all_days, findings)
    timetable = None if refusal else _timetable(selected.journeys, applied, inputs, job)
    accounting.report_inactive_stations(selected.journeys, inputs.register.inactive, findings)
    years = count_by_year(applied.schedules, inputs.messages)
    days = count_days(applied, selected.journeys, filters)
    return Built(timetable, refusal, counts, years, days, placement, findings)


def _timetable(
    journeys: Sequence[Journey], applied: Applied, inputs: Inputs, job: Job
) -> Timetable:
    first_full_day, last_full_day = full_service(applied.schedules)
    stations, links, placement = applied.stations, applied.links, applied.placement
    stating = (schedule.path for schedule, _ in applied.running if not schedule.replaces)
    served = served_stations(journeys, stations, fare_zones(stating, stations, inputs.mappings))
    routes = {trip.route.id: trip.route for journey in journeys for trip in journey.trips}
    trips = {trip.id for journey in journeys for trip in journey.trips}
    return Timetable(
        journeys=tuple(journeys),
        links=tuple(link for link in links if link.before in trips and link.after in trips),
        linked_on_all_days=applied.linked_on_all_days,
        routes=tuple(routes[route_id] for route_id in sorted(routes)),
        spare_bus_routes=tuple(
            spare_bus_route(operator, inputs.mappings)
            for operator in sorted({route.operator for route in routes.values()})
        ),
        stations=served,
        walks=walks_between(served, stations),
        credits=_credits(journeys, placement),
        publisher=_publisher(job.settings),
        days=union(journey.days for journey in journeys),
        last_full_day=last_full_day,
        covered=days_covered(first_full_day, last_full_day, job.window),
        as_of=inputs.as_of,
        cut_at=start if (start := job.window.first) and start > first_full_day else None,
    )


def _credits(journeys: Sequence[Journey], placement: Placement) -> tuple[Credit, ...]:
    """A bundled table is credited only if one of its positions is in the feed."""
    shapes = {trip.pattern.shape for journey in journeys for trip in journey.trips}
    used = {code for shape in shapes for code in shape.locations}
    credits = [_SOURCE]
    if any(placement.sources.get(code) is PositionSource.WIKIDATA for code in used):
        credits.append(bundled.WIKIDATA)
    if placement.credited & used:
        credits += bundled.CREDITS
    return tuple(credits)


def _publisher(settings: Settings) -> Publisher:
    return Publisher(
        settings.publisher_name,
        settings.publisher_url or PORTAL,
        settings.contact_email,
        settings.contact_url,
        settings.licence,
        settings.licence_url,
        settings.publisher_codespace,
    )
