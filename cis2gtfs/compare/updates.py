"""The trip updates that turn an old working into the new one.

An old trip keeps the calls that it shares with one unbroken ride of the new working, in its own
mode, and skips the others. So a train never runs across a section that a bus serves. The hops that
no old trip takes become new trips.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from cis2gtfs.compare.counterparts import Counterparts
from cis2gtfs.compare.diff import Alteration
from cis2gtfs.compare.differences import aligned
from cis2gtfs.compare.workings import Dated, Visit, Working

# The fields of a protocol buffer.
Fields = dict[str, Any]


class Updates(NamedTuple):
    trips: list[Fields]
    # The modes of the new trips that the old feed lacks a route or a stop for.
    unplannable: set[str]


def _descriptor(dated: Dated) -> Fields:
    trip = dated.timed.trip
    return {
        "trip_id": trip.id,
        "route_id": trip.route.id,
        "start_date": f"{dated.service_day:%Y%m%d}",
    }


def updates(alteration: Alteration, counterparts: Counterparts) -> Updates:
    found, old, new = Updates([], set()), alteration.old, alteration.new
    visits = new.visits() if new else []
    free = {hop for hop, visit in enumerate(visits) if visit.leaves_by}
    for dated in old.trips if old else ():
        kept = _kept(dated, visits, free)
        free -= set(range(min(kept.values(), default=0), max(kept.values(), default=0)))
        if not kept:
            found.trips.append({"trip": _descriptor(dated) | {"schedule_relationship": "CANCELED"}})
        elif calls := _changed_calls(dated, {call: visits[v] for call, v in kept.items()}):
            trip = _descriptor(dated) | {"schedule_relationship": "SCHEDULED"}
            found.trips.append({"trip": trip, "stop_time_update": calls})
    routes = [dated.timed.trip.route for dated in old.trips] if old else []
    for dated, first, last in _rest(new, free) if new else ():
        own = dated.timed.trip.route
        route = counterparts.route(own, routes)
        stops = {
            index: stop
            for index in range(first, last + 1)
            if (stop := counterparts.stop(dated.timed.calls[index].stop, own.mode))
        }
        if route and len(stops) > 1:
            found.trips.append(_new_trip(dated, route, stops))
        if not route or len(stops) <= last - first:
            found.unplannable.add(own.mode)
    return found


def _kept(dated: Dated, visits: Sequence[Visit], free: set[int]) -> dict[int, int]:
    """The visit for each call that the trip keeps. Empty if it would keep under two."""
    best: dict[int, int] = {}
    mode = dated.timed.trip.route.mode
    rides = groupby(range(len(visits)), lambda hop: hop in free and visits[hop].leaves_by is mode)
    for hops in (list(hops) for usable, hops in rides if usable):
        stations = [visit.station for visit in visits[hops[0] : hops[-1] + 2]]
        pairs = aligned(dated.timed.stations, stations)
        if len(pairs) > max(len(best), 1):
            best = {call: hops[0] + index for call, index in pairs.items()}
    return best


def _changed_calls(dated: Dated, kept: dict[int, Visit]) -> list[Fields]:
    """Times are given only if one differs: any other would claim that the train is on time."""
    calls, origin, first, last = dated.timed.calls, dated.origin, min(kept), max(kept)
    times: dict[int, tuple[int, int]] = {}
    rules: dict[int, Fields] = {}
    retimed = False
    for index, visit in kept.items():
        call, arrives, leaves = calls[index], index > first, index < last
        arrival = (arrives and visit.arrival) or visit.time
        departure = visit.time if leaves else arrival
        times[index] = arrival, departure
        retimed |= arrives and arrival != origin + call.arrival
        retimed |= leaves and departure != origin + call.departure
        if leaves and visit.pickup != call.pickup:
            rules[index] = {"pickup_type": visit.pickup}
        if arrives and visit.dropoff != call.dropoff:
            rules.setdefault(index, {})["drop_off_type"] = visit.dropoff
    found, clock = [], times[first][0]
    for index, call in enumerate(calls):
        update: Fields = {} if index in kept else {"schedule_relationship": "SKIPPED"}
        if index in rules:
            update["stop_time_properties"] = rules[index]
        if retimed or rules:
            # MOTIS lets no time go back, not even from that of a skipped stop.
            arrival, clock = times.get(index, (clock, clock))
            update["arrival"] = {"time": arrival, "delay": arrival - origin - call.arrival}
            update["departure"] = {"time": clock, "delay": clock - origin - call.departure}
        if update:
            found.append({"stop_sequence": call.sequence, "stop_id": call.stop} | update)
    return found


def _rest(new: Working, free: set[int]) -> Iterator[tuple[Dated, int, int]]:
    """The stretches of free hops, each as a trip with its first and last call."""
    for dated, offset in zip(new.trips, new.offsets, strict=True):
        hops = range(offset, offset + len(dated.timed.calls) - 1)
        for own in (list(own) for is_free, own in groupby(hops, free.__contains__) if is_free):
            yield dated, own[0] - offset, own[-1] + 1 - offset


def _new_trip(dated: Dated, route: str, stops: dict[int, str]) -> Fields:
    trip, calls, first, last = dated.timed.trip, dated.timed.calls, min(stops), max(stops)
    updates = []
    for sequence, (index, stop) in enumerate(stops.items(), 1):
        call = calls[index]
        arrival = dated.origin + (call.departure if index == first else call.arrival)
        departure = dated.origin + (call.arrival if index == last else call.departure)
        updates.append(
            {
                "stop_sequence": sequence,
                "stop_id": stop,
                "arrival": {"time": arrival, "scheduled_time": arrival},
                "departure": {"time": departure, "scheduled_time": departure},
                "stop_time_properties": {"pickup_type": call.pickup, "drop_off_type": call.dropoff},
            }
        )
    minutes, second = divmod(calls[first].departure, 60)
    own = _descriptor(dated)
    own |= {
        # MOTIS tells new trips apart by their id alone.
        "trip_id": f"{trip.id}_new_{own['start_date']}_{calls[first].sequence}",
        "route_id": route,
        "direction_id": int(trip.direction) if trip.direction in ("0", "1") else None,
        "start_time": f"{minutes // 60:02}:{minutes % 60:02}:{second:02}",
        "schedule_relationship": "NEW",
    }
    names = {"trip_short_name": trip.name or None, "trip_headsign": trip.headsign or None}
    return {"trip": own, "stop_time_update": updates, "trip_properties": names}
