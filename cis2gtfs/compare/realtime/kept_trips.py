"""The updates of old trips that still run: their skipped calls, new times and boarding rules."""

from collections.abc import Iterator, Mapping
from typing import Any

from cis2gtfs.compare.diff.runs import DatedTrip, Run, RunCall
from cis2gtfs.model import Access

# The fields of a protocol buffer.
Fields = dict[str, Any]
# An arrival and a departure, as instants.
_Times = tuple[int, int]


def descriptor(dated: DatedTrip, relationship: str) -> Fields:
    return {
        "trip_id": dated.trip.id,
        "route_id": dated.trip.route.id,
        "start_date": dated.service_day.isoformat().replace("-", ""),
        "schedule_relationship": relationship,
    }


def updates_of_vehicle(vehicle: Run, kept: Mapping[int, RunCall]) -> Iterator[Fields]:
    """Update each trip of a block that needs it. `kept` has the new form of the calls that stay.

    A trip that no longer runs is not cancelled, since MOTIS would then drop the whole block. It
    skips every call but the one that it shares with a trip that does run.
    """
    times = _times(vehicle.calls(), kept)
    for dated, offset in zip(vehicle.trips, vehicle.offsets, strict=True):
        if calls := _call_updates(dated, offset, kept, times):
            yield {"trip": descriptor(dated, "SCHEDULED"), "stop_time_update": calls}


def _leaves(index: int, kept: Mapping[int, RunCall]) -> bool:
    return kept[index].runs_on or index < max(kept)


def _times(planned: list[RunCall], kept: Mapping[int, RunCall]) -> dict[int, _Times]:
    """The times of every call up to the last that is kept.

    MOTIS lets no time go back, not even from a skipped call. So a skipped call gets a time too, a
    second after the call before it, or at the start early enough for the first call that is kept.
    """
    first, times = min(kept), {}
    for index, call in kept.items():
        arrival = (index > first and call.arrival) or call.time
        times[index] = arrival, call.time if _leaves(index, kept) else arrival
    for index in reversed(range(first)):
        moment = min(planned[index].time, times[index + 1][0] - 1)
        times[index] = moment, moment
    for index in range(first, max(kept)):
        if index not in kept:
            onward = times[min(later for later in kept if later > index)][0]
            moment = min(times[index - 1][1] + 1, onward)
            times[index] = moment, moment
    return times


def _call_updates(
    dated: DatedTrip, offset: int, kept: Mapping[int, RunCall], times: Mapping[int, _Times]
) -> list[Fields]:
    """A trip gets times only if one of them differs, as others would claim that it is on time."""
    calls, first = dated.content.calls, min(kept)
    end = offset + len(calls) - 1
    # A trip that is left behind must make way for one that now leaves before it would have arrived.
    retimed = end <= first and times[first][1] < dated.end
    rules: dict[int, Fields] = {index: {} for index in range(offset, end + 1)}
    for index, call in enumerate(calls, offset):
        if index in kept and index > offset:
            retimed |= index > first and times[index][0] != dated.origin + call.arrival
            if (dropoff := kept[index].dropoff if index > first else Access.NONE) != call.dropoff:
                rules[index]["drop_off_type"] = dropoff
        if index in kept and (index < end or dated.trip.runs_on):
            leaves = _leaves(index, kept)
            retimed |= leaves and times[index][1] != dated.origin + call.departure
            if (pickup := kept[index].pickup if leaves else Access.NONE) != call.pickup:
                rules[index]["pickup_type"] = pickup
    found, previous, stops = [], 0, [call.stop for call in calls]
    for index, call in enumerate(calls, offset):
        state = "SKIPPED" if index not in kept else "SCHEDULED" if retimed else "NO_DATA"
        if state == "NO_DATA" and not rules[index]:
            continue
        update = {
            "stop_sequence": call.sequence,
            # MOTIS takes the first call that has either the number or the stop.
            "stop_id": call.stop if stops.count(call.stop) == 1 else None,
            "schedule_relationship": state,
            "stop_time_properties": rules[index] or None,
        }
        if retimed and index in times:
            arrival, departure = times[index]
            # Where two trips meet, the arrival belongs to the first and the departure to the
            # second.
            arrival = departure if index == offset else arrival
            departure = arrival if index == end and end < max(kept) else departure
            update["arrival"] = _event(arrival, dated.origin + call.arrival, previous)
            update["departure"] = _event(departure, dated.origin + call.departure, previous)
            previous = departure
        found.append(update)
    return found


def _event(instant: int, planned: int, previous: int) -> Fields:
    """An arrival or a departure, normally with both its time and its delay.

    Times must grow from call to call, so after a hop that takes no time the delay stands alone.
    MOTIS prefers the delay and drops its seconds, so the time stands alone if the delay has any.
    """
    delay = instant - planned
    if instant <= previous:
        return {"delay": delay}
    return {"time": instant, "delay": None if delay % 60 else delay}
