"""Trips taken out of the text tables. One with a value that cannot be read is passed over."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from cis2gtfs.base.days import NO_DAYS, Days
from cis2gtfs.compare.diff.runs import number_in
from cis2gtfs.compare.reading.feed import seconds
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.compare.reading.services import ordinal, services_of
from cis2gtfs.gtfs.calendars import WEEKDAYS
from cis2gtfs.merge.references import Tables, ids, rows_of

# The route types of trains, and of the buses that replace them.
_RAIL = r"^(2|1\d\d)$"
_REPLACEMENT_BUS = "714"


class Call(NamedTuple):
    stop: str
    arrival: int
    departure: int
    # The number of its row in stop_times.
    row: int


@dataclass(frozen=True, eq=False)
class Trip:
    id: str
    # The number of its row in trips.
    row: int
    route: str
    name: str
    headsign: str
    days: Days
    calls: list[Call]

    @property
    def number(self) -> int:
        """The train's number, or 0."""
        return number_in(self.name)


def rail_trip_ids(tables: Tables, with_buses: bool) -> list[str]:
    kind = pl.col("route_type")
    routes = rows_of(tables, "routes", "route_id", "route_type").filter(
        kind.str.contains(_RAIL) | (pl.lit(with_buses) & (kind == _REPLACEMENT_BUS))
    )
    trips = tables["trips"].filter(pl.col("route_id").is_in(routes["route_id"].implode()))
    return trips["trip_id"].unique(maintain_order=True).to_list()


def read_trips(tables: Tables, wanted: Collection[str]) -> list[Trip]:
    """A trip that frequencies.txt repeats is passed over too, since it is many trains."""
    columns = "trip_id", "route_id", "service_id", "trip_short_name", "trip_headsign"
    rows = rows_of(tables, "trips", *columns).with_row_index()
    repeated = rows_of(tables, "frequencies", "trip_id")["trip_id"].to_list()
    chosen = pl.col("trip_id").is_in(list(set(wanted).difference(repeated)))
    rows = rows.filter(chosen & pl.col("trip_id").is_unique())
    services, calls = days_of_services(tables, rows["service_id"]), _calls(tables, rows["trip_id"])
    stops = ids(tables, "stop_id")
    return [
        Trip(key, row, route, name, headsign, services[service], calls[key])
        for row, key, route, service, name, headsign in rows.iter_rows()
        if service in services and len(calls.get(key, ())) > 1
        if all(call.stop in stops for call in calls[key])
    ]


def days_of_services(tables: Tables, wanted: Iterable[str]) -> dict[str, Days]:
    """The days of those of the wanted services whose rows can be read."""
    service, names = pl.col("service_id"), set(wanted)
    weekly = rows_of(tables, "calendar", "service_id", *WEEKDAYS, "start_date", "end_date").select(
        service,
        pl.concat_str(WEEKDAYS).str.extract("^([01]{7})$"),
        ordinal("start_date"),
        ordinal("end_date"),
    )
    dates = rows_of(tables, "calendar_dates", "service_id", "date", "exception_type").select(
        service, ordinal("date"), pl.col("exception_type").str.extract("^([12])$")
    )
    for rows in weekly, dates:
        names -= set(rows.filter(pl.any_horizontal(pl.all().is_null()))["service_id"])
    found = services_of(*(rows.filter(service.is_in(list(names))) for rows in (weekly, dates)))
    return dict.fromkeys(names, NO_DAYS) | found


def _calls(tables: Tables, trips: pl.Series) -> dict[str, list[Call]]:
    chosen = (
        tables["stop_times"].with_row_index("#").filter(pl.col("trip_id").is_in(trips.implode()))
    )
    times = "arrival_time", "departure_time"
    rows = rows_of({"calls": chosen}, "calls", "trip_id", "stop_id", "stop_sequence", *times)
    rows = rows.with_columns(
        pl.col("stop_sequence").cast(pl.UInt32, strict=False),
        *(seconds(column).alias(column) for column in times),
        row=chosen["#"],
    )
    # GTFS leaves the times between two timed calls to the consumer.
    arrival, departure = (pl.when(pl.col(column) >= 0).then(column) for column in times)
    sound = pl.all_horizontal(pl.all().is_not_null()).all().over("trip_id")
    rows = (
        rows.filter(sound)
        .sort("trip_id", "stop_sequence")
        .select(
            "trip_id",
            "stop_id",
            pl.coalesce(arrival, departure).interpolate().over("trip_id").cast(pl.Int32),
            pl.coalesce(departure, arrival).interpolate().over("trip_id").cast(pl.Int32),
            "row",
        )
        .filter(sound)
    )
    calls: dict[str, list[Call]] = {}
    for trip, stop, arrives, leaves, row in rows.iter_rows():
        calls.setdefault(trip, []).append(Call(stop, arrives, leaves, row))
    return calls
