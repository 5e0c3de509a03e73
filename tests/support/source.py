"""Departures read straight from CZPTT messages by the specification, with no code of the product.

It knows whole-path cancellations and reroutes, which are all that the published data has.
"""

import gzip
import zipfile
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from lxml import etree

_CALLING, _NO_CALL = {"0001", "0028", "0029", "0030"}, {"0002", "CZ01", "CZ13"}
_FOR_PASSENGERS = {"11", "C1", "C2", "C3", "32", "33"}


class _Point(NamedTuple):
    location: str
    arrival: timedelta
    departure: timedelta
    activities: set
    # These two describe the way from this point to the next.
    public: bool
    bus: bool


def _documents(source):
    if source.is_dir():
        for data in map(type(source).read_bytes, sorted(source.iterdir())):
            yield gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    else:
        with zipfile.ZipFile(source) as archive:
            yield from (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))


def _parameters(element):
    pairs = element.iterfind("NetworkSpecificParameter")
    return {pair.findtext("Name"): pair.findtext("Value") for pair in pairs}


def _identifier(root, tag):
    for element in root.iterfind(f".//{tag}[ObjectType='PA']"):
        return tuple(part.text.lstrip("0") for part in element)
    return None


def _among(days, start, bitmap):
    first = date.fromisoformat(start[:10])
    return {day for day in days if day >= first and bitmap[(day - first).days :][:1] == "1"}


def _points(root):
    for element in root.iter("CZPTTLocation"):
        times = {
            timing.get("TimingQualifierCode"): timedelta(int(timing.findtext("Offset")))
            + (datetime.strptime(timing.findtext("Time")[:8], "%H:%M:%S") - datetime(1900, 1, 1))
            for timing in element.iter("Timing")
        }
        if times:
            traffic = element.findtext("TrafficType")
            yield _Point(
                element.findtext(".//CountryCodeISO")
                + element.findtext(".//LocationPrimaryCode").zfill(5),
                times.get("ALA", times.get("ALD")),
                times.get("ALD", times.get("ALA")),
                {activity.text for activity in element.iter("TrainActivityType")},
                element.findtext("TrainType") == "1" and traffic in _FOR_PASSENGERS,
                traffic == "32" or _parameters(element).get("CZAlternativeTransport") == "1",
            )


def _departures(points):
    """The location, time, mode and boarding rule of each departure of one path."""
    calls = [
        n for n, p in enumerate(points) if p.activities & _CALLING and not p.activities & _NO_CALL
    ]
    # Passengers also board where the train meets its bus.
    calls = sorted(
        {*calls}
        | {
            n
            for n in range(calls[0] + 1, calls[-1])
            if points[n].bus != points[n - 1].bus and points[n].activities
        }
        if calls
        else ()
    )
    came_by = None
    for first, last in pairwise(calls):
        point, way = points[first], points[first:last]
        mode = ("bus" if any(p.bus for p in way) else "rail") * all(p.public for p in way)
        leaves = (
            point.arrival if came_by and point.activities & {"0031", "0032"} else point.departure
        )
        # No time is shown that lies after a later one of the same train.
        leaves = min(
            leaves,
            *(
                min(points[n].arrival, points[n].departure if n < calls[-1] else timedelta.max)
                for n in calls
                if n > first
            ),
        )
        if mode and point.activities & {"0028", "0029"} != {"0029"}:
            rule = "COORDINATE_WITH_DRIVER" if "0030" in point.activities else "SCHEDULED"
            yield point.location, leaves, mode, rule
        came_by = mode


def boards(source, first_day, days):
    """The set of departures on those days of the station clock, from an archive or a folder."""
    first_day = date.fromisoformat(first_day)
    near = [first_day + timedelta(n) for n in range(-2, days + 1)]
    paths, removed = {}, set()
    for root in map(etree.fromstring, _documents(source)):
        key = _identifier(root, "PlannedTransportIdentifiers")
        calendar = root.find(".//PlannedCalendar")
        running = _among(
            near, calendar.findtext(".//StartDateTime"), calendar.findtext("BitmapDays")
        )
        if root.tag == "CZCanceledPTTMessage":
            removed |= {(key, day) for day in running}
            continue
        paths[key] = running, list(_departures(list(_points(root)))) if running else []
        if original := _identifier(root, "RelatedPlannedTransportIdentifiers"):
            said = _parameters(root)
            start, bitmap = (said[f"CZOriginalCalendar{part}"] for part in ("StartDate", "Bitmap"))
            removed |= {(original, day) for day in _among(near, start, bitmap)}
    return {
        (location, moment, mode, rule)
        for key, (running, departures) in paths.items()
        for day in running
        if (key, day) not in removed
        for location, leaves, mode, rule in departures
        if 0 <= ((moment := datetime.combine(day, time()) + leaves).date() - first_day).days < days
    }
