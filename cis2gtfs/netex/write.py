"""The model to netex.zip: one self-contained file for each line, made and packed in turn."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.days import TIME_ZONE
from cis2gtfs.base.feedzip import FeedZip
from cis2gtfs.base.progress import Progress
from cis2gtfs.model import LANGUAGE, Geometry, Journey, Route, Timetable, Trip, stays_seated
from cis2gtfs.netex import journeys, lines, stops
from cis2gtfs.netex.calendars import service_calendar
from cis2gtfs.netex.facilities import notice
from cis2gtfs.netex.markup import CODESPACE, PREFIX, entity, group, text
from cis2gtfs.netex.service_links import ServiceLinks

_GML = ' xmlns:gml="http://www.opengis.net/gml/3.2"'
_PROFILE = "EU_PI_LINE_OFFER"


class _Entry(NamedTuple):
    trip: Trip
    journey: Journey
    # The trips that it goes on as.
    onward: Sequence[Trip]
    pattern_key: str


def write_netex(timetable: Timetable, path: Path, progress: Progress) -> None:
    by_route: dict[str, list[_Entry]] = {}
    first_trips = {journey.trips[0].id: journey.trips[0] for journey in timetable.journeys}
    linked: dict[str, list[Trip]] = {}
    for link in timetable.links:
        linked.setdefault(link.before, []).append(first_trips[link.after])
    onward = [
        (trip, journey, journey.trips[leg : leg + 1] or linked.get(trip.id, ()))
        for journey in timetable.journeys
        for leg, trip in enumerate(journey.trips, 1)
    ]
    seated = {
        end.id
        for trip, _, following in onward
        for after in following
        if stays_seated(trip, after)
        for end in (trip, after)
    }
    for trip, journey, following in onward:
        key = lines.pattern_key(trip, journey.days if trip.id in seated else None)
        by_route.setdefault(trip.route.id, []).append(_Entry(trip, journey, following, key))
    codespace = timetable.publisher.codespace
    with FeedZip(path) as feed:
        for done, route in enumerate(timetable.routes, 1):
            topic = route.id.replace("_", "-")
            name = f"NX-PI-01_CZ_{codespace}_LINE_{topic}_{timetable.as_of:%Y%m%d}.xml"
            blocks = _LineFile(timetable, route, by_route[route.id]).blocks()
            feed.add(name, (block.replace(CODESPACE, codespace) for block in blocks))
            progress("Writing NeTEx", done, len(timetable.routes))


def _frame_type(name: str) -> str:
    return f'<TypeOfFrameRef ref="epip:{name}" versionRef="1.0"/>'


class _LineFile:
    def __init__(self, timetable: Timetable, route: Route, entries: Sequence[_Entry]) -> None:
        self._timetable = timetable
        self._route = route
        self._entries = entries
        self._trips = [entry.trip for entry in entries]
        patterns = {trip.pattern for trip in self._trips}
        by_id = {stop.id: stop for pattern in patterns for stop in pattern.stops}
        self._stop_ids, self._stops = by_id.keys(), sorted(by_id.values())
        self._stations = {s.station_id: timetable.stations[s.station_id] for s in self._stops}

    def blocks(self) -> Iterator[str]:
        services = {entry.journey.days for entry in self._entries}
        calendar = service_calendar(self._route.id, services, self._timetable.days)
        yield self._head()
        yield self._frame("ResourceFrame", "COMMON", self._resources())
        yield self._frame("SiteFrame", "STOP", self._sites())
        yield self._frame("ServiceCalendarFrame", "CALENDAR", calendar)
        # The bulk is not nested in strings, which would copy it at each level.
        for kind, profile, content in (
            ("ServiceFrame", "NETWORK", self._network()),
            ("TimetableFrame", "TIMETABLE", self._journeys()),
        ):
            yield self._frame(kind, profile, "").removesuffix(end := f"</{kind}>\n")
            yield from content
            yield end
        yield "</frames></CompositeFrame></dataObjects></PublicationDelivery>\n"

    def _frame(self, kind: str, profile: str, content: str) -> str:
        return entity(kind, self._route.id, _frame_type(f"EU_PI_{profile}") + content)

    def _head(self) -> str:
        timetable, publisher = self._timetable, self._timetable.publisher
        about = [f"Publisher: {publisher.name}, {publisher.url}"]
        if licence := f"{publisher.licence} {publisher.licence_url}".strip():
            about.append(f"Licence: {licence}")
        if contact := f"{publisher.contact_email} {publisher.contact_url}".strip():
            about.append(f"Contact: {contact}")
        about += [f"Source: {c.name}, {c.url}".removesuffix(", ") for c in timetable.credits]
        gml = _GML if timetable.geometry is Geometry.TRACK else ""
        return (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<PublicationDelivery xmlns="http://www.netex.org.uk/netex"{gml} version="1.1">\n'
            f"<PublicationTimestamp>{timetable.as_of:%Y-%m-%dT%H:%M:%S}</PublicationTimestamp>"
            f"<ParticipantRef>{CODESPACE}</ParticipantRef>{text('Description', '; '.join(about))}\n"
            f'<dataObjects><CompositeFrame id="{PREFIX}:CompositeFrame:{self._route.id}" '
            f'version="1"><ValidBetween><FromDate>{timetable.days.first}T00:00:00</FromDate>'
            f"<ToDate>{timetable.days.last}T23:59:59</ToDate></ValidBetween>{_frame_type(_PROFILE)}"
            f'<codespaces><Codespace id="{CODESPACE}"><Xmlns>{CODESPACE}</Xmlns></Codespace>'
            f'</codespaces><FrameDefaults><DefaultCodespaceRef ref="{CODESPACE}"/>'
            f"<DefaultLocale><TimeZone>{TIME_ZONE}</TimeZone>"
            f"<DefaultLanguage>{LANGUAGE}</DefaultLanguage></DefaultLocale>"
            "<DefaultLocationSystem>WGS84</DefaultLocationSystem></FrameDefaults>\n<frames>"
        )

    def _resources(self) -> str:
        return group("organisations", [lines.organisations(self._route.operator)])

    def _sites(self) -> str:
        stations = self._stations.values()
        of_trips = {section.area for trip in self._trips for section in trip.features.areas}
        areas = sorted(of_trips.union(*(station.areas for station in stations)))
        places = group("stopPlaces", map(stops.stop_place, stations))
        return places + group("tariffZones", map(stops.tariff_zone, areas))

    def _network(self) -> Iterator[str]:
        trips, stations = self._trips, self._stations
        by_key = {entry.pattern_key: entry.trip for entry in self._entries}
        drawn = self._timetable.geometry is Geometry.TRACK
        links = ServiceLinks([trip.pattern for trip in by_key.values()] if drawn else [])
        patterns = [
            lines.journey_pattern(key, trip, links.to_name(trip.pattern))
            for key, trip in by_key.items()
        ]
        walks = (walk for walk in self._timetable.walks if walk.from_station in stations)
        notes = sorted(
            {(n.code, n.text) for trip in trips for n in trip.features.notes + trip.marks}
        )
        headsigns = sorted({trip.headsign for trip in trips})
        points = (stops.stop_point(stop, stations[stop.station_id]) for stop in self._stops)
        yield (
            group("directions", map(lines.direction, sorted({trip.direction for trip in trips})))
            + group("lines", [lines.line(self._route)])
            + group("destinationDisplays", map(lines.destination_display, headsigns))
            + group("scheduledStopPoints", points)
            + group("serviceLinks", links.elements)
            + group("connections", (stops.connection(walk, stations) for walk in walks))
            + group("stopAssignments", map(stops.stop_assignment, self._stops))
        )
        yield from ("<journeyPatterns>", *patterns, "</journeyPatterns>")
        yield group("notices", (notice(*note) for note in notes))

    def _journeys(self) -> Iterator[str]:
        service_journeys = (
            journeys.service_journey(trip, journey, key) for trip, journey, _, key in self._entries
        )
        numbers = sorted({trip.number for trip in self._trips} - {""})
        interchanges = (
            journeys.interchange(trip, after, ordinal, self._stop_ids)
            for trip, _, onward, _ in self._entries
            for ordinal, after in enumerate(onward, 1)
        )
        yield from ("<vehicleJourneys>", *service_journeys, "</vehicleJourneys>")
        yield group("trainNumbers", map(journeys.train_number, numbers))
        yield group("journeyInterchanges", interchanges)
