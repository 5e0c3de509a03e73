"""The station that a user means."""

import re

from cis2gtfs.base.language import Text
from cis2gtfs.base.text import clean, fold, key, nearest
from cis2gtfs.compare.reading.feed import Feed
from cis2gtfs.errors import ConversionError

_CANDIDATES_SHOWN = 50


def find_station(feed: Feed, wanted: str) -> str:
    """Find a station by its id, its name, a part of that, or the starts of its words."""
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
        # "praha hl" also fits Praha-Hlubočepy, but only one station's name begins with it.
        as_typed = [
            pair for pair in found if " " in wanted and fold(pair[0]).startswith(fold(wanted))
        ]
        found = as_typed or found
        if len(found) == 1:
            return found[0][1]
        if found:
            listed = [f"{name} ({station})" for name, station in found[:_CANDIDATES_SHOWN]]
            raise ConversionError(
                Text(
                    "{path}: '{wanted}' fits {n:,} stations: {choices}{value}. Give the whole "
                    "name or the id of one of them.",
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
