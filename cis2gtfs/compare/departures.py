"""The departures of one day, as a station's board or as a table for all stations."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from typing import Any

from cis2gtfs.base.days import DAY, midnight
from cis2gtfs.base.language import Text, listed, plural, verbatim
from cis2gtfs.base.text import FORMULA, clean
from cis2gtfs.compare.reading.feed import Feed
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.gtfs.clock import origin
from cis2gtfs.model import Access

_CSV_COLUMNS = (
    "station_id",
    "station",
    "date",
    "time",
    "train",
    "line",
    "mode",
    "operator",
    "destination",
)


def departures_on(feed: Feed, day: date, station: str | None) -> pl.DataFrame:
    """A row for each time that passengers can leave a station on that day, by station and time.

    The last call of a trip is no departure, unless the train runs on beyond the feed. So a train
    that is cut into trips counts once. So does one that calls at two stops of a station in turn.
    """
    stops = pl.DataFrame(
        [
            (key, stop.station, feed.stops[stop.station].name, stop.name, stop.platform)
            for key, stop in feed.stops.items()
        ],
        schema={"stop": feed.calls.schema["stop"]}
        | dict.fromkeys(("station_id", "station", "name", "platform"), pl.String),
        orient="row",
    )
    trips = _running_trips(feed, day)
    trip, at = pl.col("trip"), pl.col("station_id")
    start, end = midnight(day, feed.zone), midnight(day + timedelta(1), feed.zone)
    moment = pl.from_epoch("instant").dt.replace_time_zone("UTC").dt.convert_time_zone(feed.zone)
    return (
        feed.calls.filter(trip.is_in(trips["trip"].implode()))
        .join(stops, on="stop", maintain_order="left")
        .with_columns(stay=pl.struct(trip, at).rle_id(), terminus=pl.col("name").last().over(trip))
        .with_columns(ends_here=pl.col("stay") == pl.col("stay").last().over(trip))
        .filter(pl.col("pickup") != Access.NONE.value, at == station if station else pl.lit(True))
        .unique("stay", keep="first")
        .join(trips, on="trip")
        .with_columns(instant=pl.col("origin") + pl.col("departure"))
        .filter(
            pl.col("runs_on") | ~pl.col("ends_here"), pl.col("instant").is_between(start, end - 1)
        )
        .with_columns(
            time=moment.dt.strftime("%H:%M"),
            destination=pl.when(pl.col("headsign") == "").then("terminus").otherwise("headsign"),
        )
        .sort("station", "station_id", "instant", "train", "trip_id", "sequence")
    )


def _running_trips(feed: Feed, day: date) -> pl.DataFrame:
    """A row for each trip and each service day from which it may reach that day."""
    longest = feed.calls["departure"].max()
    # The clocks may change in between, so one more day is taken on either side.
    days = [
        day - timedelta(n)
        for n in range(-1, (longest if isinstance(longest, int) else 0) // DAY + 2)
    ]
    origins = cache(
        lambda service: [
            origin(service_day, feed.zone) for service_day in days if service_day in service
        ]
    )
    cleaned, only = cache(clean), next(iter(feed.agencies.values()), "")
    rows = [
        (
            *(row, origins(trip.days), trip.runs_on, trip.id, cleaned(trip.name), trip.route.label),
            *(
                trip.route.mode.value,
                cleaned(feed.agencies.get(trip.route.agency, only)),
                cleaned(trip.headsign),
            ),
        )
        for row, trip in feed.trips.items()
        if origins(trip.days)
    ]
    texts = dict.fromkeys(("trip_id", "train", "line", "mode", "operator", "headsign"), pl.String)
    schema: dict[str, Any] = {"trip": pl.UInt32, "origin": pl.List(pl.Int64), "runs_on": pl.Boolean}
    return pl.DataFrame(rows, schema=schema | texts, orient="row").explode("origin")


def as_csv(found: pl.DataFrame, day: date, language: str) -> bytes:
    """Excel needs the byte order mark, and in Czech the semicolons.

    A name that a spreadsheet would take for a formula gets an apostrophe before it.
    """
    table = found.with_columns(date=pl.lit(day.isoformat())).select(_CSV_COLUMNS)
    table = table.select(pl.all().str.replace_all(FORMULA, "${1}'${2}").replace("", None))
    separator = ";" if language == "cs" else ","
    return table.write_csv(separator=separator, line_terminator="\r\n").encode("utf-8-sig")


def board(feed: Feed, station: str, day: date) -> dict[str, Any]:
    """Every call where passengers may board on that day by the station's clock."""
    return {
        "station": feed.stops[station].name,
        "station_id": station,
        "date": day.isoformat(),
        "departures": [
            {
                "time": row["time"],
                "departure": feed.clock(row["instant"]).isoformat(),
                **{name: row[name] for name in ("train", "line", "destination")},
                "bus": row["mode"] == "bus",
                "on_request": row["pickup"] == Access.ON_REQUEST,
                "platform": row["platform"],
                "trip_id": row["trip_id"],
            }
            for row in departures_on(feed, day, station).iter_rows(named=True)
        ],
    }


def lines(board: dict[str, Any]) -> Iterator[Text]:
    departures, columns = board["departures"], ("time", "train", "line", "destination")
    yield plural(
        "{station}, {day}: {n:,} departure",
        "{station}, {day}: {n:,} departures",
        len(departures),
        station=board["station"],
        day=date.fromisoformat(board["date"]),
    )
    widths = {name: max((len(d[name]) for d in departures), default=0) for name in columns}
    for d in departures:
        remarks = {
            Text("bus"): d["bus"],
            Text("on request"): d["on_request"],
            Text("platform {name}", name=d["platform"]): d["platform"],
        }
        cells = "  ".join(d[name].ljust(widths[name]) for name in columns)
        said = listed(remark for remark, holds in remarks.items() if holds)
        yield verbatim(cells, said, between="  ") if said else verbatim(cells.rstrip())
