"""The model to gtfs.zip."""

from collections.abc import Iterable
from datetime import date
from itertools import chain, islice
from pathlib import Path

from cis2gtfs.base.days import count_per_day, union
from cis2gtfs.base.feedzip import FeedZip
from cis2gtfs.findings import Findings
from cis2gtfs.gtfs import network, transfers, trips
from cis2gtfs.gtfs.calendars import WEEKDAYS, calendar_rows
from cis2gtfs.gtfs.clock import on_service_days
from cis2gtfs.gtfs.links import blocks, trip_links
from cis2gtfs.gtfs.reservations import with_reservations
from cis2gtfs.model import Geometry, Linked, Timetable
from cis2gtfs.settings import Settings

_LINES_AT_ONCE = 10_000


def write_gtfs(
    timetable: Timetable, path: Path, settings: Settings, findings: Findings
) -> dict[date, int]:
    """Write the feed, and return how many trips a consumer must find on each service day."""
    journeys = on_service_days(timetable.journeys, findings)
    if settings.reservations:
        journeys = with_reservations(journeys)
    links = trip_links(Linked(timetable.links, timetable.journeys), journeys)
    block_of = blocks(journeys, timetable.linked_on_all_days)
    services = {journey.days for journey in journeys}
    drawn = timetable.geometry is not Geometry.NONE
    with FeedZip(path) as feed:

        def table(name: str, header: str, lines: Iterable[str]) -> None:
            """A table without rows is left out."""
            rest = iter(lines)
            if first := next(rest, ""):
                batches = iter(lambda: "".join(islice(rest, _LINES_AT_ONCE)), "")
                feed.add(f"{name}.txt", chain([f"{header}\n{first}"], batches))

        feed.add("agency.txt", [network.agencies(timetable)])
        feed.add("stops.txt", [network.stops(timetable)])
        table(
            "routes", network.ROUTES, network.routes(timetable, settings.route_types == "extended")
        )
        table("trips", trips.TRIPS, trips.trips(journeys, block_of, drawn))
        table("stop_times", trips.STOP_TIMES, trips.stop_times(journeys, drawn))
        weekly, dates = calendar_rows(services)
        table("calendar", f"service_id,{','.join(WEEKDAYS)},start_date,end_date", weekly)
        table("calendar_dates", "service_id,date,exception_type", dates)
        table("shapes", trips.SHAPES, trips.shapes(journeys if drawn else ()))
        table("transfers", transfers.HEADER, transfers.transfers(timetable, links))
        table("attributions", network.ATTRIBUTIONS, network.attributions(timetable))
        table("licenses", network.LICENSES, network.licenses(timetable.publisher))
        expected = count_per_day(journey.days for journey in journeys for _ in journey.trips)
        info = network.feed_info(timetable, union(services), feed.checksum())
        table("feed_info", network.FEED_INFO, info)
    return expected
