"""transfers.txt: links between trips, and walks between stations."""

from collections.abc import Iterator, Sequence

from cis2gtfs.gtfs.links import TripLink
from cis2gtfs.model import TRANSFER_SECONDS, Timetable, stays_seated

HEADER = "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type,min_transfer_time"
_TIMED, _MINIMUM_TIME, _IN_SEAT = 1, 2, 4


def transfers(timetable: Timetable, links: Sequence[TripLink]) -> Iterator[str]:
    # MOTIS takes a timed transfer as a rule between its two stops, and never allows less than
    # either stop does for a change within itself.
    waits: dict[tuple[str, str], int] = {}
    walks = {
        (start.id, end.id): walk.seconds
        for walk in timetable.walks
        for start in timetable.stations[walk.from_station].stops
        for end in timetable.stations[walk.to_station].stops
    }
    for before, after, _ in links:
        start, end = before.pattern.stops[-1], after.pattern.stops[0]
        pair = start.id, end.id
        kind = _IN_SEAT if stays_seated(before, after) else _TIMED
        yield f"{pair[0]},{pair[1]},{before.id},{after.id},{kind},\n"
        if kind == _TIMED:
            waits.setdefault(pair, walks.get(pair, TRANSFER_SECONDS))
            if start.for_handover or end.for_handover:
                waits |= {pair: 0, (pair[0], pair[0]): 0, (pair[1], pair[1]): 0}
    for (from_stop, to_stop), seconds in (dict(sorted(waits.items())) | walks | waits).items():
        yield f"{from_stop},{to_stop},,,{_MINIMUM_TIME},{seconds}\n"
