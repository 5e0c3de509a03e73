"""One station for one place.

A stop of another feed is at one of our stations if matched trains call at both. Failing that, it is
at the nearest one if any train calls at it, or if it has that station's name or id. Our stops then
join its station. If it has none, it joins ours.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from cis2gtfs.merge.places import BOARDING_AREA, Stop
from cis2gtfs.merge.references import Tables, free_id, ids, rows_of, with_cells, with_rows
from cis2gtfs.merge.replacing import Replaced


class Place(NamedTuple):
    ours: Stop
    # Their stops that are there, the one with the most matched calls first.
    theirs: list[Stop]
    # Their station, which takes the place of ours. It is None where ours stays.
    joins: Stop | None


def find_places(
    replaced: Iterable[Replaced],
    candidates: Iterable[str],
    near: Mapping[str, Sequence[str]],
    stops: Mapping[str, Stop],
    may_join: Container[str],
) -> list[Place]:
    """`candidates` are their stops that need no matched call.

    `may_join` has our stations that have not yet joined those of an earlier feed.
    """
    calls: dict[str, Counter[str]] = defaultdict(Counter)
    for fit in (fit for item in replaced for fit in item.fits):
        for index, at in fit.visits.items():
            calls[fit.trip.calls[index].stop][fit.train.visits[at].station] += len(fit.days)
    found = [(counts.most_common(1)[0], stop) for stop, counts in calls.items()]
    found += [
        ((near[stop][0], 0), stop) for stop in candidates if stop in near and stop not in calls
    ]
    theirs: dict[str, list[Stop]] = defaultdict(list)
    for (station, _), stop in sorted(found, key=lambda item: (-item[0][1], item[1])):
        theirs[station].append(stops[stop])
    places = []
    for station, there in sorted(theirs.items()):
        parents = (stops[stop.station] for stop in there if station in may_join)
        joins = next((parent for parent in parents if parent.is_station), None)
        places.append(Place(stops[station], there, joins))
    return places


def with_joined_stations(
    tables: Tables, places: Iterable[Place], stops: Mapping[str, Stop], may_join: Container[str]
) -> Tables:
    children: dict[str, list[Stop]] = defaultdict(list)
    for stop in stops.values():
        children[stop.parent].append(stop)
    ends = rows_of(tables, "pathways", "from_stop_id", "to_stop_id")
    reached = {stop for row in ends.iter_rows() for stop in row}
    cells: dict[tuple[int, str], str] = {}
    pathways, taken = [], ids(tables, "pathway_id")
    for ours, theirs, joins in places:
        station = joins or ours
        if not station.is_station:
            continue
        joining = [stop for stop in theirs if not stop.parent and not stop.is_station]
        joining += children[ours.id] if joins else []
        cells |= {(stop.row, "parent_station"): station.id for stop in joining}
        zone = next((stop.zone for stop in theirs if stop.zone), "")
        if zone and ours.id in may_join:
            cells |= {(stop.row, "zone_id"): zone for stop in children[ours.id]}
        # In a station that has pathways, every stop must be reached by one.
        platforms = [*(stop for stop in theirs if stop.parent == station.id), *children[station.id]]
        ways_in = (
            end.id
            for stop in platforms
            for end in (stop, *children[stop.id])
            if end.id in reached and (end is stop or end.location_type == BOARDING_AREA)
        )
        if way_in := next(ways_in, None):
            pathways += [_walkway(way_in, stop.id, taken) for stop in joining]
    return with_rows(with_cells(tables, "stops", cells), "pathways", pathways)


def _walkway(platform: str, stop: str, taken: set[str]) -> dict[str, str]:
    return {
        "pathway_id": free_id(f"to_{stop}", taken),
        "from_stop_id": platform,
        "to_stop_id": stop,
        "pathway_mode": "1",
        "is_bidirectional": "1",
    }
