"""Builds the larger inputs from the annual archive, reproducibly from a seed."""

import csv
import gzip
import io
import random
import re
import zipfile
from collections import Counter
from collections.abc import Container
from datetime import date, timedelta
from pathlib import Path

YEAR_TIMETABLES, YEAR_CANCELLATIONS = 59_000, 162_000
BUS_SHARE = 0.4

# Its first day, its last day and its bitmap.
Period = tuple[date, date, str]

_TIME = re.compile(rb"<Time>(\d\d):(\d\d)([^<]*</Time>\s*<Offset>)(-?\d+)")
_CALENDAR = re.compile(rb"<PlannedCalendar>.*</PlannedCalendar>", re.DOTALL)
_IDENTIFIERS = re.compile(rb"<PlannedTransportIdentifiers>.*?</PlannedTransportIdentifiers>", re.S)
_NUMBER = re.compile(rb"(?<=<OperationalTrainNumber>)\d+")
_CORE = re.compile(rb"(?<=<Core>)[^<]*")
_LINE = re.compile(rb"CZPassengerServiceNumber</Name>\s*<Value>(\d+)")
_LOCATION = re.compile(rb"<Location>(.*?)</Location>", re.DOTALL)
_CLOSE = b"</CZPTTLocation>"


def _later(message: bytes, minutes: int) -> bytes:
    def move(match: re.Match[bytes]) -> bytes:
        days, minute = divmod(int(match[1]) * 60 + int(match[2]) + minutes, 1440)
        return b"<Time>%02d:%02d%s%d" % (*divmod(minute, 60), match[3], int(match[4]) + days)

    return _TIME.sub(move, message)


def _parameter(name: str, value: object) -> bytes:
    return (
        f"<NetworkSpecificParameter><Name>{name}</Name><Value>{value}</Value>"
        "</NetworkSpecificParameter>"
    ).encode()


def _some_days(message: bytes, rng: random.Random, longest: int) -> Period:
    """A short period of the message's own calendar that begins on a running day."""
    bits = re.search(rb"<BitmapDays>(\d+)", message)[1].decode()
    start = date.fromisoformat(re.search(rb"<StartDateTime>(.{10})", message)[1].decode())
    index = rng.choice([n for n, bit in enumerate(bits) if bit == "1"] or [0])
    part = bits[index : index + rng.randint(1, longest)]
    return start + timedelta(index), start + timedelta(index + len(part) - 1), part


def _calendar(first: date, last: date, bits: str) -> bytes:
    return (
        f"<PlannedCalendar><BitmapDays>{bits}</BitmapDays><ValidityPeriod>"
        f"<StartDateTime>{first}T00:00:00</StartDateTime><EndDateTime>{last}T00:00:00</EndDateTime>"
        "</ValidityPeriod></PlannedCalendar>"
    ).encode()


def _reroute(original: bytes, core: bytes, period: Period, minutes: int, by_bus: range) -> bytes:
    first, last, bits = period
    related = _IDENTIFIERS.search(original)[0].replace(b"PlannedTr", b"RelatedPlannedTr")
    message = _CORE.sub(core, _later(original, minutes), count=1)
    message = message.replace(b"</Identifiers>", related + b"</Identifiers>")
    points = _CALENDAR.sub(_calendar(first, last, bits), message).split(_CLOSE)
    for index in by_bus:
        points[index] += _parameter("CZAlternativeTransport", 1)
    message = _CLOSE.join(points)
    parameters = (
        _parameter("CZReroute", 1)
        + _parameter("CZOriginalCalendarBitmap", bits)
        + _parameter("CZOriginalCalendarStartDate", f"{first}T00:00:00")
        + _parameter("CZOriginalCalendarEndDate", f"{last}T00:00:00")
    )
    return message.replace(b"</CZPTTCISMessage>", parameters + b"</CZPTTCISMessage>")


def _cancellation(original: bytes, period: Period) -> bytes:
    first, last, bits = period
    return (
        original[: original.index(b"<Identifiers>")].replace(b"PTTCIS", b"CanceledPTT")
        + b"\n".join(_IDENTIFIERS.findall(original))
        + f"<CZPTTCancelation>{first - timedelta(7)}T12:00:00</CZPTTCancelation>".encode()
        + _calendar(first, last, bits)
        + b"</CZCanceledPTTMessage>"
    )


def _messages(archive: Path) -> list[bytes]:
    with zipfile.ZipFile(archive) as source:
        return [source.read(name) for name in sorted(source.namelist()) if name.endswith(".xml")]


def build_changes(
    archive: Path, folder: Path, seed: int, days: Container[date] | None = None, share: float = 1
) -> None:
    """With the archive, a year's worth of messages: one gzip file each, in monthly folders.

    Or a `share` of them, and only those whose change begins on one of the `days`.
    """
    rng, messages = random.Random(seed), _messages(archive)

    def save(name: str, day: date, message: bytes) -> None:
        path = folder / f"{day:%Y-%m}" / f"{name}.xml.zip"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(gzip.compress(message, 6, mtime=0))

    for n in range(int(share * (YEAR_TIMETABLES - len(messages)))):
        period = _some_days(original := rng.choice(messages), rng, 10)
        if days is None or period[0] in days:
            minutes, by_bus, points = rng.randint(0, 15), range(0), original.count(_CLOSE)
            if rng.random() < BUS_SHARE:
                start = rng.randrange(points)
                by_bus = range(start, min(start + rng.randint(2, 10), points))
            message = _reroute(original, b"--KADR%06d" % n, period, minutes, by_bus)
            save(f"PA_{n:06}", period[0], message)
    for n in range(int(share * YEAR_CANCELLATIONS)):
        period = _some_days(original := rng.choice(messages), rng, 4)
        if days is None or period[0] in days:
            save(f"cancel_PA_{n:06}", period[0], _cancellation(original, period))


def build_tenfold(archive: Path, target: Path, seed: int) -> None:
    """Ten copies of each path, with their own identifiers, numbers and times, so none merge."""
    rng, messages = random.Random(seed), _messages(archive)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as result:
        for copy in range(10):
            minutes = copy and rng.randint(1, 180)
            for n, original in enumerate(messages):
                message = _CORE.sub(rb"%d\g<0>" % copy, _later(original, minutes))
                message = _NUMBER.sub(lambda m, c=copy: b"%d" % (int(m[0]) + 100_000 * c), message)
                result.writestr(f"PA_{copy}_{n:05}.xml", message)


def build_blanks(target: Path) -> None:
    """A gzip file that unpacks to a gigabyte."""
    with gzip.open(target, "wb", 6) as file:
        for _ in range(1024):
            file.write(b" " * 2**20)


def _partial_cancellation(original: bytes, day: date, ends: list[bytes]) -> bytes:
    section = (
        b"<CZDeactivatedSection><StartLocation>%s</StartLocation><EndLocation>%s</EndLocation>"
        % (*ends,)
    )
    end = b"</CZCanceledPTTMessage>"
    return _cancellation(original, (day, day, "1")).replace(
        end, section + b"</CZDeactivatedSection>" + end
    )


def build_varied_week(archive: Path, folder: Path, seed: int, today: date, changes: int) -> Counter:
    """Change that many trains on the two days after today, in every way that real changes do.

    It returns how many changes of each kind it wrote. A leg is the part of a train on one line.
    """
    rng, messages, written = random.Random(seed), _messages(archive), Counter()
    kinds = "cancelled", "retimed", "bus", "cut short", "leg cancelled", "leg by bus"
    rng.shuffle(messages)
    while written.total() < changes:
        kind, original = kinds[written.total() % len(kinds)], messages.pop()
        day = today + timedelta(rng.randint(1, 2))
        start = date.fromisoformat(re.search(rb"<StartDateTime>(.{10})", original)[1].decode())
        bits = re.search(rb"<BitmapDays>(\d+)", original)[1].decode()
        points = original.split(_CLOSE)[:-1]
        calls = [n for n, point in enumerate(points) if b"<TrainActivityType>0001<" in point]
        lines = [_LINE.findall(points[n]) for n in calls]
        junctions = [calls[n] for n in range(1, len(calls) - 1) if lines[n] != lines[n - 1]]
        runs = day >= start and bits[(day - start).days :][:1] == "1"
        if not runs or len(calls) < 4 or (kind.startswith("leg") and not junctions):
            continue
        middle = rng.choice(junctions if kind.startswith("leg") else calls[1:-1])
        first, last = rng.choice([(0, middle), (middle, len(points) - 1)])
        period, core = (day, day, "1"), b"--KADR%06d" % written.total()
        if kind == "cancelled":
            message = _cancellation(original, period)
        elif kind in ("cut short", "leg cancelled"):
            ends = [_LOCATION.search(points[n])[1] for n in (first, last)]
            message = _partial_cancellation(original, day, ends)
        else:
            if kind == "bus":
                first, last = sorted(rng.sample(calls, 2))
            by_bus = range(0) if kind == "retimed" else range(first, last)
            message = _reroute(original, core, period, rng.randint(kind == "retimed", 15), by_bus)
        (folder / f"{written.total():04}.xml").write_bytes(message)
        written[kind] += 1
    return written


def build_daily_trains(target: Path, minutes: int, numbered: bool) -> None:
    """A GTFS feed of 10,000 trains with 12 calls, on every day of 2026, so many minutes late."""
    trains, week = range(10_000), "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
    calls = (
        (n, call, "{:02}:{:02}:00".format(*divmod(n * 7 % 1440 + 5 * call + minutes, 60)))
        for n in trains
        for call in range(12)
    )
    tables = {
        "agency": ["agency_name,agency_url,agency_timezone", "A,https://example.org,Europe/Prague"],
        "calendar": [f"service_id,{week},start_date,end_date", "S,1,1,1,1,1,1,1,20260101,20261231"],
        "routes": ["route_id,route_short_name,route_type", "R,R,2"],
        "stops": ["stop_id,stop_name", *(f"{n},Station {n}" for n in range(1200))],
        "trips": [
            "trip_id,route_id,service_id,trip_short_name",
            *(f"{n},R,S,{n + 1 if numbered else ''}" for n in trains),
        ],
        "stop_times": [
            "trip_id,stop_sequence,stop_id,arrival_time,departure_time",
            *(f"{n},{call},{n % 100 * 12 + call},{time},{time}" for n, call, time in calls),
        ],
    }
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as feed:
        for name, rows in tables.items():
            feed.writestr(f"{name}.txt", "\n".join(rows))


def build_tenfold_region(region: Path, target: Path) -> None:
    """Every row of a GTFS feed ten times under other ids, so each of our trains has ten matches."""
    with (
        zipfile.ZipFile(region) as feed,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as large,
    ):
        for name in feed.namelist():
            header, *rows = csv.reader(io.StringIO(feed.read(name).decode("utf-8-sig")))
            is_id = [c.endswith(("_id", "parent_station")) and c != "direction_id" for c in header]
            writer = csv.writer(text := io.StringIO())
            writer.writerow(header)
            for copy in range(10 if any(is_id) else 1):
                for row in rows:
                    cells = zip(row, is_id, strict=True)
                    writer.writerow([f"{v}-{copy}" if v and named else v for v, named in cells])
            large.writestr(name, text.getvalue())
