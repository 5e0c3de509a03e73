"""Reads written feeds as a consumer would, sharing no code with the product."""

import csv
import io
import zipfile
from collections import Counter, defaultdict
from datetime import date, datetime, time, timedelta
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from lxml import etree

PRAGUE = ZoneInfo("Europe/Prague")
NS = {"n": "http://www.netex.org.uk/netex"}
N = "{http://www.netex.org.uk/netex}"
DAY = 86_400
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Hop(NamedTuple):
    """Times are station-clock seconds from the midnight before the departure."""

    start: str
    departure: int
    end: str
    arrival: int
    mode: str
    pickup: int
    dropoff: int


class Hops:
    """For each distinct hop, the days of its departure as the bits of an integer."""

    EPOCH = date(2020, 1, 1).toordinal()

    def __init__(self):
        self.days = defaultdict(int)

    @classmethod
    def bits(cls, days):
        return sum(1 << day.toordinal() - cls.EPOCH for day in set(days))

    def add(self, bits, start, departure, end, arrival, *rest):
        shift = departure // DAY
        hop = Hop(start, departure - shift * DAY, end, arrival - shift * DAY, *rest)
        if bits:
            self.days[hop] |= bits << shift if shift >= 0 else bits >> -shift

    def on(self, day):
        bit = self.bits([date.fromisoformat(str(day))])
        return {hop for hop, bits in self.days.items() if bits & bit}

    @property
    def total(self):
        return sum(bits.bit_count() for bits in self.days.values())

    def without_the_missing_hour(self):
        """With the times from 02:00 to 02:59 of a spring night moved to 03:00."""
        result = Hops()
        nights = self.bits(day for day in clock_changes() if day.month == 3)
        for hop, bits in self.days.items():
            odd = 0
            for seconds in hop.departure, hop.arrival:
                if seconds % DAY // 3600 == 2:
                    odd |= bits & nights >> seconds // DAY
            result.add(bits & ~odd, *hop)
            while odd:
                bit = odd & -odd
                odd ^= bit
                departure, arrival = (
                    s // 3600 * 3600 + 3600
                    if s % DAY // 3600 == 2 and bit << s // DAY & nights
                    else s
                    for s in (hop.departure, hop.arrival)
                )
                result.add(bit, *hop._replace(departure=departure, arrival=arrival))
        return result


@cache
def clock_changes():
    """The last Sundays of March and October."""
    ends = [date(year, month, 31) for year in range(2020, 2030) for month in (3, 10)]
    return [end - timedelta(end.isoweekday() % 7) for end in ends]


def seconds(clock):
    hours, minutes, rest = map(int, clock.split(":"))
    return hours * 3600 + minutes * 60 + rest


def station_clock(service_day, offset):
    """What the clock shows at a GTFS time, which counts from noon minus twelve hours."""
    origin = datetime.combine(service_day, time(12), PRAGUE).timestamp() - 12 * 3600
    return datetime.fromtimestamp(origin + offset, PRAGUE).replace(tzinfo=None)


class Gtfs:
    def __init__(self, path):
        self.path = path
        self.tables = defaultdict(list)
        with zipfile.ZipFile(path) as feed:
            for name in feed.namelist():
                text = io.StringIO(feed.read(name).decode(errors="replace"), newline="")
                self.tables[name.removesuffix(".txt")] = list(csv.DictReader(text))
        self.stops = {row["stop_id"]: row for row in self.tables["stops"]}
        self.trips = {row["trip_id"]: row for row in self.tables["trips"]}
        self.all_routes = {row["route_id"]: row for row in self.tables["routes"]}
        used = set(self.column("trips", "route_id"))
        # The routes that have trips.
        self.routes = {key: row for key, row in self.all_routes.items() if key in used}
        self.calls = defaultdict(list)
        for row in self.tables["stop_times"]:
            self.calls[row["trip_id"]].append(row)
        for calls in self.calls.values():
            calls.sort(key=lambda row: int(row["stop_sequence"]))

    @cached_property
    def services(self):
        services = defaultdict(set)
        for row in self.tables["calendar"]:
            first, last = (date.fromisoformat(row[f"{end}_date"]) for end in ("start", "end"))
            days = (first + timedelta(n) for n in range((last - first).days + 1))
            services[row["service_id"]] = {d for d in days if row[WEEKDAYS[d.weekday()]] == "1"}
        for row in self.tables["calendar_dates"]:
            days = services[row["service_id"]]
            (days.add if row["exception_type"] == "1" else days.remove)(
                date.fromisoformat(row["date"])
            )
        return services

    @property
    def stations(self):
        return {key: row for key, row in self.stops.items() if row["location_type"] == "1"}

    def days(self, trip):
        return sorted(map(str, self.services[trip["service_id"]]))

    def route(self, trip):
        return self.all_routes[trip["route_id"]]

    def mode(self, trip):
        return {"3": "bus", "714": "bus", "4": "boat"}.get(self.route(trip)["route_type"], "rail")

    def column(self, table, name):
        return [
            row[name] for row in (self.routes.values() if table == "routes" else self.tables[table])
        ]

    def on(self, day):
        """What a passenger finds on a day: each trip as its calls, such as 'A 08:00, B 08:10'."""
        day = date.fromisoformat(day)
        found = []
        for trip_id, trip in self.trips.items():
            for service_day in self.services[trip["service_id"]]:
                calls = self.calls[trip_id]
                times = [station_clock(service_day, seconds(c["departure_time"])) for c in calls]
                if times[0].date() == day:
                    names = (self.stops[call["stop_id"]]["stop_name"] for call in calls)
                    text = ", ".join(f"{n} {t:%H:%M}" for n, t in zip(names, times, strict=True))
                    found.append((times[0], text))
        return [text for _, text in sorted(found)]

    @cached_property
    def hops(self):
        hops = Hops()
        near = {change - timedelta(n) for change in clock_changes() for n in range(3)}
        plain = {key: Hops.bits(days - near) for key, days in self.services.items()}
        for trip_id, trip in self.trips.items():
            mode, odd_days = self.mode(trip), self.services[trip["service_id"]] & near
            for a, b in pairwise(self.calls[trip_id]):
                start, end = a["stop_id"][:7], b["stop_id"][:7]
                times = seconds(a["departure_time"]), seconds(b["arrival_time"])
                rest = mode, int(a["pickup_type"]), int(b["drop_off_type"])
                hops.add(plain[trip["service_id"]], start, times[0], end, times[1], *rest)
                for day in odd_days:
                    departure, arrival = (_since_midnight(day, t) for t in times)
                    hops.add(_bit(day), start, departure, end, arrival, *rest)
        return hops


@cache
def _bit(day):
    return Hops.bits([day])


@cache
def _since_midnight(day, offset):
    return int((station_clock(day, offset) - datetime.combine(day, time())).total_seconds())


def key_of(element, attribute="id"):
    return element.get(attribute).rpartition(":")[2]


class Netex:
    def __init__(self, path):
        self.path = path

    def files(self):
        with zipfile.ZipFile(self.path) as feed:
            for name in feed.namelist():
                yield name, etree.fromstring(feed.read(name))

    def find(self, xpath):
        return [found for _, root in self.files() for found in root.xpath(xpath, namespaces=NS)]

    @cached_property
    def hops(self):
        hops = Hops()
        for _, root in self.files():
            by_id = {element.get("id"): element for element in root.xpath("//*[@id]")}

            def follow(element, path, by_id=by_id):
                return by_id[element.find(path, NS).get("ref")]

            days, quays = {}, {}
            for assignment in root.iter(f"{N}DayTypeAssignment"):
                period = follow(assignment, "n:OperatingPeriodRef")
                first = date.fromisoformat(period.findtext(f"{N}FromDate")[:10]).toordinal()
                bits = int(period.findtext(f"{N}ValidDayBits")[::-1], 2)
                days[follow(assignment, "n:DayTypeRef")] = bits << first - Hops.EPOCH
            for assignment in root.iter(f"{N}PassengerStopAssignment"):
                quay = follow(assignment, "n:QuayRef")
                quays[follow(assignment, "n:ScheduledStopPointRef")] = key_of(quay)[:7]
            points = {
                point.get("id"): (
                    quays[follow(point, "n:ScheduledStopPointRef")],
                    _access(point, "ForBoarding"),
                    _access(point, "ForAlighting"),
                )
                for point in root.iter(f"{N}StopPointInJourneyPattern")
            }
            for journey in root.iter(f"{N}ServiceJourney"):
                bits = days[follow(journey, "n:dayTypes/n:DayTypeRef")]
                mode = journey.findtext(f"{N}TransportMode").replace("water", "boat")
                for a, b in pairwise(journey.iter(f"{N}TimetabledPassingTime")):
                    (start, pickup, _), (end, _, dropoff) = (
                        points[p[0].get("ref")] for p in (a, b)
                    )
                    times = _moment(a, "Departure"), _moment(b, "Arrival")
                    hops.add(bits, start, times[0], end, times[1], mode, pickup, dropoff)
        return hops

    @cached_property
    def journeys_per_mode(self):
        return Counter(self.find("//n:ServiceJourney/n:TransportMode/text()"))


def _access(point, tag):
    if point.findtext(N + tag) == "false":
        return 1
    return 3 if point.findtext(f"{N}RequestStop") == "true" else 0


def _moment(passing, event):
    offset = int(passing.findtext(f"{N}{event}DayOffset") or 0)
    return offset * DAY + seconds(passing.findtext(f"{N}{event}Time"))
