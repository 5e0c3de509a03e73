"""The small tables: agencies, routes, stops, attributions and the feed's own description."""

from collections.abc import Iterator, Sequence

from cis2gtfs.base.days import TIME_ZONE, Days
from cis2gtfs.base.licences import spdx_id
from cis2gtfs.gtfs.rows import FLAGS, line, whole_table
from cis2gtfs.model import ESTIMATED, LANGUAGE, Kind, Mode, Publisher, Route, Timetable
from cis2gtfs.settings import NO_PUBLISHER

_AGENCY = "agency_id,agency_name,agency_url,agency_timezone,agency_lang"
ROUTES = (
    "route_id,agency_id,route_short_name,route_long_name,route_type,route_color,route_text_color"
)
_STOPS = "stop_id,stop_name,stop_desc,stop_lat,stop_lon,location_type,parent_station,platform_code"
ATTRIBUTIONS = "attribution_id,organization_name,is_producer,attribution_url"
LICENSES = "licensed_table_name,license_spdx_id,custom_license_url"
FEED_INFO = (
    "feed_publisher_name,feed_publisher_url,feed_lang,feed_start_date,feed_end_date,feed_version,"
    "feed_contact_email,feed_contact_url"
)

_BASIC = {Mode.RAIL: 2, Mode.BUS: 3, Mode.BOAT: 4}
_EXTENDED = {Mode.BUS: 714, Mode.BOAT: 1000}
_EXTENDED_RAIL = {
    Kind.LONG_DISTANCE: 102,
    Kind.INTERREGIONAL: 103,
    Kind.NIGHT: 105,
    Kind.REGIONAL: 106,
    Kind.SUBURBAN: 109,
}


def agencies(timetable: Timetable) -> str:
    operators = timetable.operators
    return whole_table(
        _AGENCY,
        [(operator.id, operator.name, operator.url, TIME_ZONE, LANGUAGE) for operator in operators],
        agency_phone=[operator.phone for operator in operators],
        agency_email=[operator.email for operator in operators],
        agency_fare_url=[operator.fare_url for operator in operators],
    )


def _route_type(route: Route, extended: bool) -> int:
    return _EXTENDED.get(route.mode, _EXTENDED_RAIL[route.kind]) if extended else _BASIC[route.mode]


def routes(timetable: Timetable, extended: bool) -> Iterator[str]:
    for r in timetable.routes + timetable.spare_bus_routes:
        kind = _route_type(r, extended)
        yield line(r.id, r.operator.id, r.short_name, r.long_name, kind, r.colour, r.text_colour)


def stops(timetable: Timetable) -> str:
    rows: list[Sequence[object]] = []
    # For each row, its station and its fare zone. GTFS gives a zone to stops only.
    stations, zones = [], []
    for station in timetable.stations.values():
        description = ESTIMATED if station.estimated else ""
        rows.append((station.id, station.name, description, *station.position, 1, "", ""))
        for stop in station.stops:
            about = "; ".join(filter(None, (stop.description, description)))
            position = stop.position.moved(*stop.aside)
            rows.append((stop.id, station.name, about, *position, 0, station.id, stop.track))
        zone = station.fare_zone.short_name if station.fare_zone else ""
        stations += [station] * (1 + len(station.stops))
        zones += ["", *[zone] * len(station.stops)]
    return whole_table(
        _STOPS,
        rows,
        wheelchair_boarding=[FLAGS[station.wheelchair] for station in stations],
        stop_code=[station.public_code for station in stations],
        zone_id=zones,
    )


def attributions(timetable: Timetable) -> Iterator[str]:
    for credit in timetable.credits:
        yield line(credit.id, credit.name, 1, credit.url)
    publisher = timetable.publisher
    # Few consumers read licenses.txt yet, so the licence is named here too.
    if publisher.licence or publisher.licence_url:
        # The converter's own name stands in for a publisher's, and it has no claim to any credit.
        name = f"{publisher.name} ({publisher.licence or 'licence'})"
        if publisher.name == NO_PUBLISHER:
            name = f"Licence: {publisher.licence or publisher.licence_url}"
        yield line("publisher", name, 1, publisher.licence_url or publisher.url)


def licenses(publisher: Publisher) -> Iterator[str]:
    """A row that names no table is for the whole feed. It has an id or an address, never both."""
    if spdx := spdx_id(publisher.licence):
        yield line("", spdx, "")
    elif publisher.licence_url:
        yield line("", "", publisher.licence_url)


def feed_info(timetable: Timetable, days: Days, checksum: str) -> Iterator[str]:
    """`days` are the service days. `compare` knows a feed of ours by the form of its version."""
    publisher = timetable.publisher
    end = max(min(days.last, timetable.end), days.first)
    cut = f"-from{timetable.cut_at:%Y%m%d}" if timetable.cut_at else ""
    period = Days.between(days.first, end) | timetable.covered
    yield line(
        publisher.name,
        publisher.url,
        LANGUAGE,
        f"{period.first:%Y%m%d}",
        f"{period.last:%Y%m%d}",
        f"{timetable.as_of:%Y%m%dT%H%M%S}-{checksum}{cut}",
        publisher.contact_email,
        publisher.contact_url,
    )
