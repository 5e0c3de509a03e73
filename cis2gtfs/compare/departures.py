"""A station's departure board for one day."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import polars as pl

from cis2gtfs.base.days import DAY
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import clean, counted, fold, key, nearest
from cis2gtfs.compare.feed import Feed
from cis2gtfs.errors import ConversionError
from cis2gtfs.gtfs.clock import origin
from cis2gtfs.model import Access

_CANDIDATES_SHOWN = 50


def find_station(feed: Feed, wanted: str) -> str:
    """By id, by the whole name, by a part of it or by the starts of its words, in that order."""
    if wanted in feed.stops:
        return feed.stops[wanted].station
    wanted = clean(wanted)
    names = {stop.station: feed.stops[stop.station].name for stop in feed.stops.values()}
    starts = re.findall(r"[^\W_]+", fold(wanted))

    def abbreviates(name: str) -> bool:
        words = iter(re.findall(r"[^\W_]+", fold(name)))
        return all(any(word.startswith(start) for word in words) for start in starts)

    for matches in (
        lambda name: name.casefold() == wanted.casefold(),
        lambda name: key(name) == key(wanted),
        lambda name: key(wanted) in key(name),
        abbreviates,
    ):
        found = sorted((name, station) for station, name in names.items() if matches(name))
        if len(found) == 1:
            return found[0][1]
        if found:
            listed = [f"{name} ({station})" for name, station in found[:_CANDIDATES_SHOWN]]
            raise ConversionError(
                Text(
                    "{path}: '{wanted}' fits {n:,} stations: {choices}{value}. Give one's whole "
                    "name, or its id.",
                    path=feed.path,
                    wanted=wanted,
                    n=len(found),
                    choices=", ".join(listed),
                    value=", …" * (len(found) > len(listed)),
                )
            )
    advice = (
        Text("Did you mean '{guess}'?", guess=nearest(wanted, names.values()))
        if names
        else Text("It has none.")
    )
    raise ConversionError(
        Text(
            "{path}: no station '{wanted}'. {advice}", path=feed.path, wanted=wanted, advice=advice
        )
    )


def board(feed: Feed, station: str, day: date) -> dict[str, Any]:
    """Every call where passengers may board on that day by the station's clock."""
    stops = [key for key, stop in feed.stops.items() if stop.station == station]
    calls = feed.calls.with_columns(
        terminus=pl.col("stop").last().over("trip"),
        goes_on=pl.col("trip") == pl.col("trip").shift(-1),
    ).filter("goes_on", pl.col("stop").is_in(stops), pl.col("pickup") != Access.NONE.value)
    found: list[tuple[tuple[int, str, str, int], dict[str, Any]]] = []
    for row, stop, seconds, pickup, terminus in calls.select(
        "trip", "stop", "departure", "pickup", "terminus"
    ).iter_rows():
        trip = feed.trips[row]
        # The clocks may change in between.
        for service_day in (day - timedelta(seconds // DAY + slip) for slip in (-1, 0, 1)):
            moment = feed.clock(instant := origin(service_day, feed.zone) + seconds)
            if service_day in trip.days and moment.date() == day:
                departure = {
                    "time": f"{moment:%H:%M}",
                    "departure": moment.isoformat(),
                    "train": clean(trip.name),
                    "line": trip.route.label,
                    "destination": clean(trip.headsign) or feed.stops[terminus].name,
                    "bus": trip.route.mode == "bus",
                    "on_request": pickup == Access.ON_REQUEST,
                    "platform": feed.stops[stop].platform,
                    "trip_id": trip.id,
                }
                found.append(((instant, trip.name, trip.id, len(found)), departure))
    return {
        "station": feed.stops[station].name,
        "station_id": station,
        "date": day.isoformat(),
        "departures": [departure for _, departure in sorted(found)],
    }


def lines(board: dict[str, Any]) -> Iterator[str]:
    departures, columns = board["departures"], ("time", "train", "line", "destination")
    yield f"{board['station']}, {board['date']}: {counted(len(departures), 'departure')}"
    widths = {name: max((len(d[name]) for d in departures), default=0) for name in columns}
    for d in departures:
        platform = d["platform"] and f"platform {d['platform']}"
        remarks = filter(None, ("bus" * d["bus"], "on request" * d["on_request"], platform))
        cells = [d[name].ljust(widths[name]) for name in columns]
        yield "  ".join([*cells, ", ".join(remarks)]).rstrip()
