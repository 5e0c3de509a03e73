"""Which station of one feed is which station of another."""

from bisect import bisect_left

from cis2gtfs.base.geo import METRES_PER_DEGREE
from cis2gtfs.compare.reading.feed import Feed, FeedStop

# Two sources may place one station this far apart. Different stations are further.
_SAME_PLACE_METRES = 50


def as_in_old(old: Feed, new: Feed) -> dict[str, str]:
    """The station of each new stop, under the old feed's id where that has the station.

    A station that has another id is found by its name. If it has another name too, it is the old
    one that has gone from its very place.
    """
    before, after = (
        {stop.station: feed.stops[stop.station] for stop in feed.stops.values()}
        for feed in (old, new)
    )
    same = {key for key in before.keys() & after.keys() if before[key].name == after[key].name}
    by_name = {before[key].name: key for key in sorted(before.keys() - same)}
    found = {key: by_name.get(after[key].name) for key in after.keys() - same}
    left = before.keys() - same - set(found.values())
    gone = sorted((position, key) for key in left if (position := before[key].position))

    def in_its_place(station: FeedStop) -> str | None:
        if not (here := station.position):
            return None
        reach = _SAME_PLACE_METRES / METRES_PER_DEGREE
        first, end = (
            bisect_left(gone, here.lat + by, key=lambda g: g[0].lat) for by in (-reach, reach)
        )
        near = ((here.roughly_to(there), key) for there, key in gone[first:end])
        metres, key = min(near, default=(0, None))
        return key if metres <= _SAME_PLACE_METRES else None

    stations = {
        key: found.get(key) or (key if key in before else in_its_place(after[key])) or key
        for key in after
    }
    return {key: stations[stop.station] for key, stop in new.stops.items()}
