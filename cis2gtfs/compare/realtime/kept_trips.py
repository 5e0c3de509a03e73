"""The updates of old trips that still run: their skipped calls, new times and boarding rules."""

from collections.abc import Iterator, Mapping
from typing import Any

from cis2gtfs.compare.diff.calls import RunCall
from cis2gtfs.compare.diff.runs import DatedTrip, Run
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


def entity_id(trip: Fields) -> str:
    return "{trip_id}:{start_date}".format_map(trip)


def updates_of_vehicle(vehicle: Run, kept: Mapping[int, RunCall]) -> Iterator[Fields]:
    """Update each trip of a block that needs it. `kept` has the new form of the calls that stay.

    A trip that no longer runs is not cancelled, since MOTIS would then drop the whole block. It
    skips every call but the one that it shares with a trip that does run.
    """
    times = _times(vehicle.calls(), kept)
    for dated, offset in zip(vehicle.trips, vehicle.offsets, strict=True):
        departures = _departures(dated, offset, kept)
        headsign = kept[departures[0]].headsign if departures else ""
        renamed = headsign not in ("", dated.trip.headsign)
        rules = _changed_rules(dated, offset, kept, headsign)
        if calls := _call_updates(dated, offset, kept, times, rules, renamed):
            yield {
                "trip": descriptor(dated, "SCHEDULED"),
                "stop_time_update": calls,
                "trip_properties": {"trip_headsign": headsign} if renamed else None,
            }


def stop_headsign(call: RunCall, trip_headsign: str) -> str | None:
    """The destination that a call must state itself, as its trip shows another."""
    return None if call.headsign in ("", trip_headsign) else call.headsign


def _leaves(index: int, kept: Mapping[int, RunCall]) -> bool:
    return kept[index].runs_on or index < max(kept)


def _planned_departures(dated: DatedTrip, offset: int) -> range:
    """The calls that the old trip leaves. The last is one of them only if it runs on abroad."""
    return range(offset, offset + len(dated.content.calls) - (not dated.trip.runs_on))


def _departures(dated: DatedTrip, offset: int, kept: Mapping[int, RunCall]) -> list[int]:
    """Those of them that it still leaves."""
    return [n for n in _planned_departures(dated, offset) if n in kept and _leaves(n, kept)]


def _changed_rules(
    dated: DatedTrip, offset: int, kept: Mapping[int, RunCall], headsign: str
) -> dict[int, Fields]:
    """What has changed at each call of a trip, apart from its times."""
    rules: dict[int, Fields] = {}
    departures = _departures(dated, offset, kept)
    for index, call in enumerate(dated.content.calls, offset):
        changed = rules[index] = {}
        if index in kept and index > offset:
            dropoff = kept[index].dropoff if index > min(kept) else Access.NONE
            if dropoff != call.dropoff:
                changed["drop_off_type"] = dropoff
        if index in kept and index in _planned_departures(dated, offset):
            pickup = kept[index].pickup if index in departures else Access.NONE
            if pickup != call.pickup:
                changed["pickup_type"] = pickup
        if index in departures:
            # The last call has a destination of its own in the old feed, which overrides the
            # trip's.
            shown = dated.trip.headsign if call is dated.content.calls[-1] else headsign
            if sign := stop_headsign(kept[index], shown):
                changed["stop_headsign"] = sign
    return rules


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


def _is_retimed(
    dated: DatedTrip, offset: int, kept: Mapping[int, RunCall], times: Mapping[int, _Times]
) -> bool:
    calls, first = dict(enumerate(dated.content.calls, offset)), min(kept)
    arrivals = [n for n in calls if n in kept and n > max(first, offset)]
    departures = _departures(dated, offset, kept)
    return (
        any(times[n][0] != dated.origin + calls[n].arrival for n in arrivals)
        or any(times[n][1] != dated.origin + calls[n].departure for n in departures)
        # A trip that is left behind must make way for one that now leaves before it would arrive.
        or (max(calls) <= first and times[first][1] < dated.end)
    )


def _call_updates(
    dated: DatedTrip,
    offset: int,
    kept: Mapping[int, RunCall],
    times: Mapping[int, _Times],
    rules: Mapping[int, Fields],
    renamed: bool,
) -> list[Fields]:
    """A trip gets times only if one of them differs, as others would claim that it is on time.

    An update must have a call, so a trip with a new destination gets at least its first.
    """
    calls, retimed = dated.content.calls, _is_retimed(dated, offset, kept, times)
    end = offset + len(calls) - 1
    found, previous, stops = [], 0, [call.stop for call in calls]
    for index, call in enumerate(calls, offset):
        state = "SKIPPED" if index not in kept else "SCHEDULED" if retimed else "NO_DATA"
        if state == "NO_DATA" and not rules[index] and not (renamed and index == offset):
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
