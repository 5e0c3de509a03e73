"""Stop places with their quays, scheduled stop points, tariff zones and walks."""

from collections.abc import Collection
from functools import lru_cache

from cis2gtfs.base.geo import metres
from cis2gtfs.model import ESTIMATED, Mode, Station, Stop, TariffArea, Walk
from cis2gtfs.netex.markup import TRANSPORT_MODES, entity, group, location, ref, text

# A station stands in the file of each of its lines.
_KEPT = 8192
_QUAY_TYPES = {Mode.RAIL: "railPlatform", Mode.BUS: "busStop", Mode.BOAT: "boatQuay"}
_STOP_TYPES = {Mode.RAIL: "railStation", Mode.BUS: "onstreetBus", Mode.BOAT: "ferryStop"}
# EPIP's other type is for a place that only groups others, and has no quays of its own.
_MONOMODAL = (
    '<placeTypes><TypeOfPlaceRef ref="epip:monomodal_stop_place" versionRef="1.0"/></placeTypes>'
)
# Greenlight allows 100 m from a stop point to its place, and measures up to half as much again.
_STOP_POINT_METRES = 50


def _area_refs(station: Station) -> str:
    return group("tariffZones", (ref("TariffZone", area.id) for area in station.areas))


def _access(key: str, station: Station) -> str:
    if station.wheelchair is None:
        return ""
    value = str(station.wheelchair).lower()
    limitation = group("AccessibilityLimitation", text("WheelchairAccess", value))
    content = text("MobilityImpairedAccess", value) + group("limitations", limitation)
    return entity("AccessibilityAssessment", key, content)


def _quay(stop: Stop, station: Station) -> str:
    return entity(
        "Quay",
        stop.id,
        text("Name", station.name)
        + text("Description", stop.description)
        + f"<Centroid>{location(stop.position)}</Centroid>"
        + _access(stop.id, station)
        + text("PublicCode", stop.track)
        + text("QuayType", _QUAY_TYPES[stop.mode]),
    )


@lru_cache(maxsize=_KEPT)
def stop_place(station: Station) -> str:
    others = sorted({TRANSPORT_MODES[s.mode] for s in station.stops if s.mode is not Mode.RAIL})
    return entity(
        "StopPlace",
        station.id,
        text("Name", station.name)
        + text("Description", ESTIMATED if station.estimated else "")
        + text("PrivateCode", station.code)
        + f"<Centroid>{location(station.position)}</Centroid>"
        + _MONOMODAL
        + _access(station.id, station)
        + text("PublicCode", station.public_code)
        + "<TransportMode>rail</TransportMode>"
        + text("OtherTransportModes", " ".join(others))
        + _area_refs(station)
        + "<StopPlaceType>railStation</StopPlaceType>"
        + group("quays", (_quay(stop, station) for stop in station.stops)),
    )


@lru_cache(maxsize=_KEPT)
def stop_point(stop: Stop, station: Station) -> str:
    """The point of a distant quay lies at its station. Planners take the position of the quay."""
    near = metres(stop.position, station.position) <= _STOP_POINT_METRES
    content = (
        text("Name", station.name)
        + location(stop.position if near else station.position)
        + _area_refs(station)
        + text("StopType", _STOP_TYPES[stop.mode])
    )
    return entity("ScheduledStopPoint", stop.id, content)


@lru_cache(maxsize=_KEPT)
def stop_assignment(stop: Stop) -> str:
    content = (
        ref("ScheduledStopPoint", stop.id)
        + ref("StopPlace", stop.station_id)
        + ref("Quay", stop.id)
    )
    return entity("PassengerStopAssignment", stop.id, content, order=1)


def tariff_zone(area: TariffArea) -> str:
    content = text("Name", area.label) + text("Description", area.name)
    return entity("TariffZone", area.id, content + text("PrivateCode", area.id))


def connection(walk: Walk, stations_here: Collection[str]) -> str:
    there = ref("StopPlace", walk.to_station, here=walk.to_station in stations_here)
    return entity(
        "SiteConnection",
        f"{walk.from_station}-{walk.to_station}",
        text("Distance", walk.metres if walk.to_station != walk.from_station else "")
        + f"<WalkTransferDuration><DefaultDuration>PT{walk.seconds}S</DefaultDuration>"
        "</WalkTransferDuration><BothWays>false</BothWays>"
        f"<From>{ref('StopPlace', walk.from_station)}</From><To>{there}</To>",
    )
