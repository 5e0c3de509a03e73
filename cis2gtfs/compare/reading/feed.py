"""A GTFS feed read back. Its calls stay in columns until a train is asked for."""

import math
import re
from collections.abc import Collection, Iterable
from contextlib import closing
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cis2gtfs.base.days import DAY, NO_DAYS, Days, Window, count_per_day
from cis2gtfs.base.geo import Position
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import clean
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.compare.reading.services import ordinals, read_services
from cis2gtfs.compare.reading.tables import Tables
from cis2gtfs.errors import BadFeed
from cis2gtfs.model import Mode

_MODES = (re.compile(r"3|11|[278]\d\d"), Mode.BUS), (re.compile(r"4|1[02]\d\d"), Mode.BOAT)
_LONGEST_HOURS = 24 * 15
_TRIPS_NAMED = 20


class FeedRoute(NamedTuple):
    id: str
    agency: str
    label: str
    name: str
    mode: Mode
    # Its route_type.
    type: int


class FeedStop(NamedTuple):
    name: str
    # Its own id if it has no parent.
    station: str
    platform: str
    position: Position | None


class FeedCall(NamedTuple):
    stop: str
    sequence: int
    arrival: int
    departure: int
    pickup: int
    dropoff: int


class FeedTrip(NamedTuple):
    # Its value in the column `trip` of the calls.
    row: int
    id: str
    route: FeedRoute
    name: str
    headsign: str
    direction: str
    block: str
    days: Days
    departure: int
    # Whether passengers board at its last call, as it runs on to a place beyond the feed.
    runs_on: bool


@dataclass(frozen=True, eq=False)
class Feed:
    path: Path
    zone: str
    version: str
    routes: dict[str, FeedRoute]
    stops: dict[str, FeedStop]
    # Those that have calls, by row.
    trips: dict[int, FeedTrip]
    # `trip` and the fields of a FeedCall, in order. `stop` is an enum of the `stops`.
    calls: pl.DataFrame
    # The days for which it says that it is to be trusted.
    stated: Window
    # The ids of the trips that were left out, as they have no time at their first or last stop.
    untimed: list[str]
    # The names of the operators, by their ids.
    agencies: dict[str, str]
    # For a trip's id, the trips that passengers go on in or come from, by a guaranteed transfer.
    links: dict[str, list[FeedTrip]]
    # What is wrong with its feed_info.txt.
    faults: list[Text]

    @cached_property
    def per_day(self) -> dict[date, int]:
        """The trips that leave on each day."""
        return count_per_day(t.days.shifted(t.departure // DAY) for t in self.trips.values())

    @property
    def span(self) -> Days:
        """These are the days from the first on which a trip leaves to the last."""
        return Days.between(min(self.per_day), max(self.per_day)) if self.per_day else NO_DAYS

    @property
    def warnings(self) -> list[Text]:
        if not self.untimed:
            return self.faults
        return [
            *self.faults,
            Text(
                "{feed}: stop_times.txt gives no time at the first or last stop of these trips, so "
                "they are left out: {trips}. Add the times to the feed.",
                feed=self.path,
                trips=", ".join(self.untimed[:_TRIPS_NAMED])
                + ", …" * (len(self.untimed) > _TRIPS_NAMED),
            ),
        ]

    def clock(self, instant: int) -> datetime:
        return datetime.fromtimestamp(instant, ZoneInfo(self.zone))

    def calls_of(self, rows: Collection[int]) -> dict[int, list[FeedCall]]:
        found: dict[int, list[FeedCall]] = {row: [] for row in rows}
        chosen = self.calls.filter(pl.col("trip").is_in(list(rows)))
        calls = map(FeedCall._make, chosen.drop("trip").iter_rows())
        for row, call in zip(chosen["trip"].to_list(), calls, strict=True):
            found[row].append(call)
        return found


def read_feed(path: Path) -> Feed:
    with closing(Tables(path)) as tables:
        routes, stops, services = _routes(tables), _stops(tables), read_services(tables)
        optional = "trip_short_name", "trip_headsign", "direction_id", "block_id"
        rows = tables.read("trips", ("trip_id", "route_id", "service_id"), optional)
        rows = rows.unique("trip_id", keep="first", maintain_order=True).with_row_index("trip")
        _check_known(tables, "trips", rows["route_id"], routes)
        calls = _calls(tables, rows["trip_id"], stops)
        without_times = calls.filter(pl.col("arrival").is_null())["trip"].unique().sort()
        untimed = rows["trip_id"].gather(without_times).to_list()
        calls = calls.filter(~pl.col("trip").is_in(without_times.implode())) if untimed else calls
        # Some feeds give every call a headsign. Only one at the last call alone is such a sign.
        runs_on = pl.col("signed").last() & (pl.col("signed").sum() == 1)
        starts = calls.group_by("trip").agg(pl.col("departure").first(), runs_on)
        calls = calls.drop("signed")
        rows = rows.join(starts, on="trip").sort("trip")
        trips = {
            row: FeedTrip(
                row,
                key,
                routes[route],
                name,
                sign,
                way,
                block,
                services.get(service, NO_DAYS),
                departure,
                on,
            )
            for row, key, route, service, name, sign, way, block, departure, on in rows.iter_rows()
        }
        if len(tables.read("frequencies", (), ["trip_id"], needed=False)):
            cause = Text("frequencies.txt is not read, so trips would be missed")
            raise BadFeed(tables.path, cause, Text("Give a feed that lists each trip"))
        version, stated, faults = _info(tables)
        agencies = dict(tables.read("agency", (), ("agency_id", "agency_name")).iter_rows())
        return Feed(
            tables.path,
            _zone(tables),
            version,
            routes,
            stops,
            trips,
            calls,
            stated,
            untimed,
            agencies,
            _links(tables, trips.values()),
            faults,
        )


def _links(tables: Tables, trips: Iterable[FeedTrip]) -> dict[str, list[FeedTrip]]:
    by_id = {trip.id: trip for trip in trips}
    rows = tables.read(
        "transfers", (), ("transfer_type", "from_trip_id", "to_trip_id"), needed=False
    )
    links: dict[str, list[FeedTrip]] = {}
    for _, before, after in rows.filter(pl.col("transfer_type").is_in(["1", "4"])).iter_rows():
        if before in by_id and after in by_id:
            links.setdefault(before, []).append(by_id[after])
            links.setdefault(after, []).append(by_id[before])
    return links


def _zone(tables: Tables) -> str:
    zone: str = [*tables.read("agency", ["agency_timezone"]).to_series(), ""][0]
    try:
        ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        raise tables.fault(
            "agency", Text("has the unknown time zone '{zone}'", zone=zone[:80])
        ) from None
    return zone


def _info(tables: Tables) -> tuple[str, Window, list[Text]]:
    """The feed's version and its days. A feed can do without them, so a fault is only a warning."""
    ends = "feed_start_date", "feed_end_date"
    try:
        rows = tables.read("feed_info", (), ("feed_version", *ends), needed=False)[:1]
        days = [
            date.fromordinal(ordinals(tables, "feed_info", rows, end)[0])
            if any(rows[end])
            else None
            for end in ends
        ]
    except BadFeed as fault:
        warning = Text(
            "{feed}: {cause}, so that table is not used.", feed=tables.path, cause=fault.cause
        )
        return "", Window(), [warning]
    return "".join(rows["feed_version"]), Window(*days), []


def _routes(tables: Tables) -> dict[str, FeedRoute]:
    names = "agency_id", "route_short_name", "route_long_name"
    routes = {}
    rows = tables.read("routes", ("route_id", "route_type"), names)
    kinds = tables.parsed(
        "routes", rows, "route_type", pl.col("route_type").cast(pl.UInt16, strict=False)
    )
    for key, kind, *texts in rows.with_columns(kinds).iter_rows():
        mode = next((mode for pattern, mode in _MODES if pattern.fullmatch(str(kind))), Mode.RAIL)
        routes[key] = FeedRoute(key, texts[0], clean(texts[1]), clean(texts[2]), mode, kind)
    return routes


def _stops(tables: Tables) -> dict[str, FeedStop]:
    axes = "stop_lat", "stop_lon"
    rows = tables.read(
        "stops", ("stop_id", "stop_name"), ("parent_station", "platform_code", *axes)
    )
    rows = rows.with_columns(pl.col(axes).cast(pl.Float64, strict=False).fill_null(math.nan))
    known = set(rows["stop_id"])
    return {
        key: FeedStop(
            clean(name) or key,
            parent if parent in known else key,
            clean(platform),
            Position.if_possible(lat, lon),
        )
        for key, name, parent, platform, lat, lon in rows.iter_rows()
    }


def _check_known(tables: Tables, table: str, ids: pl.Series, known: Collection[str]) -> None:
    if unknown := set(ids.unique()).difference(known):
        raise tables.fault(
            table,
            Text("names the unknown {name} '{unknown}'", name=ids.name, unknown=min(unknown)[:80]),
        )


def seconds(column: str) -> pl.Expr:
    """An empty time is -1."""
    text = pl.col(column).str
    hours, minutes, rest = (
        part.cast(pl.UInt16, strict=False).cast(pl.Int32)
        for part in (text.head(-6), text.slice(-5, 2), text.tail(2))
    )
    sound = (hours < _LONGEST_HOURS) & (minutes < 60) & (rest < 60)
    return (
        pl.when(pl.col(column) == "").then(-1).when(sound).then(hours * 3600 + minutes * 60 + rest)
    )


def _calls(tables: Tables, trips: pl.Series, stops: Collection[str]) -> pl.DataFrame:
    table, times = "stop_times", {"arrival": "arrival_time", "departure": "departure_time"}
    rules = {"pickup": "pickup_type", "dropoff": "drop_off_type"}
    rows = tables.read(
        table,
        ("trip_id", "stop_id", "stop_sequence", *times.values()),
        [*rules.values(), "stop_headsign"],
    )
    _check_known(tables, table, rows["stop_id"], stops)
    _check_known(tables, table, rows["trip_id"], trips.to_list())
    sequence = pl.col("stop_sequence").cast(pl.UInt32, strict=False)
    calls = rows.select(
        trip=pl.col("trip_id").cast(pl.Enum(trips)).to_physical().cast(pl.UInt32),
        stop=pl.col("stop_id").cast(pl.Enum(list(stops))),
        sequence=tables.parsed(table, rows, "stop_sequence", sequence),
        **{name: tables.parsed(table, rows, c, seconds(c)) for name, c in times.items()},
        **{
            name: tables.one_of(table, rows, c, "", *"0123")
            .cast(pl.UInt8, strict=False)
            .fill_null(0)
            for name, c in rules.items()
        },
        signed=pl.col("stop_headsign") != "",
    ).sort("trip", "sequence")
    del rows
    if calls.select(pl.any_horizontal(pl.col(*times) < 0).any()).item():
        # GTFS leaves the times between two timed calls to the consumer.
        arrival, departure = (pl.when(pl.col(name) >= 0).then(name) for name in times)
        calls = calls.with_columns(
            pl.coalesce(stated, other).interpolate().over("trip").cast(pl.Int32).alias(name)
            for name, stated, other in (
                ("arrival", arrival, departure),
                ("departure", departure, arrival),
            )
        )
    return calls
