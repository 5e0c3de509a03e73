"""`NEW` trips: the buses, and the parts of trains, that no trip of the old feed can take."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from google.protobuf import descriptor_pb2, message_factory

from cis2gtfs.compare.diff.runs import Run
from cis2gtfs.compare.reading.feed import FeedRoute
from cis2gtfs.compare.realtime.kept_trips import Fields, descriptor, stop_headsign
from cis2gtfs.compare.realtime.old_ids import OldIds
from cis2gtfs.model import Access


def new_trip(
    run: Run, ride: Sequence[int], old_routes: Iterable[FeedRoute], old_ids: OldIds
) -> tuple[Fields | None, list[str]]:
    """Make one trip of those hops of a run, and list its stations that the old feed lacks.

    It stays one trip where the train changes its line, as realtime cannot keep passengers seated.
    """
    first, last, calls = ride[0], ride[-1] + 1, run.calls()
    stops: dict[int, str | None] = {}
    for dated, offset in zip(run.trips, run.offsets, strict=True):
        trip_calls = dated.content.calls
        if offset <= first < offset + len(trip_calls) - 1:
            head, start = dated, trip_calls[first - offset]
        if offset < last and first < offset + len(trip_calls) - 1:
            mode = dated.trip.route.mode
            stops |= {
                n: old_ids.stop(c.stop, mode)
                for n, c in enumerate(trip_calls, offset)
                if first <= n <= last
            }
    known = {index: stop for index, stop in stops.items() if stop}
    unknown = [calls[index].station for index in stops if index not in known]
    if len(known) < 2:
        return None, unknown
    updates, previous, (first, *_, last) = [], 0, known
    for sequence, (index, stop) in enumerate(known.items(), 1):
        call = calls[index]
        # Times must grow from call to call, so a hop that takes no time is given a second.
        arrival = max((index > first and call.arrival) or call.time, previous + 1)
        leaves = index < last or call.runs_on
        previous = max(call.time, arrival) if leaves else arrival
        updates.append(
            {
                "stop_sequence": sequence,
                "stop_id": stop,
                "schedule_relationship": "SCHEDULED",
                "arrival": {"time": arrival, "scheduled_time": arrival},
                "departure": {"time": previous, "scheduled_time": previous},
                "stop_time_properties": {
                    "pickup_type": call.pickup if leaves else Access.NONE,
                    "drop_off_type": call.dropoff if index > first else Access.NONE,
                    "stop_headsign": stop_headsign(call, head.trip.headsign) if leaves else None,
                },
            }
        )
    trip, route = head.trip, old_ids.route(head.trip.route, old_routes)
    minutes, second = divmod(calls[first].time - head.origin, 60)
    named = descriptor(head, "NEW")
    named |= {
        # MOTIS tells new trips apart by their id alone.
        "trip_id": f"{trip.id}_new_{named['start_date']}_{start.sequence}",
        "route_id": route.id,
        "direction_id": int(trip.direction) if trip.direction in ("0", "1") else None,
        "start_time": f"{minutes // 60:02}:{minutes % 60:02}:{second:02}",
    }
    names = {"trip_short_name": trip.name or None, "trip_headsign": trip.headsign or None}
    update = {"trip": named, "stop_time_update": updates, "trip_properties": names, "route": route}
    return update, unknown


@cache
def route_extension(route: FeedRoute) -> bytes:
    """Describe a route in the MFDZ extension of a trip descriptor, which OpenTripPlanner reads.

    That planner forgets a route without trips, and drops a whole message that names an unknown one.
    """
    described = {
        "agency_id": route.agency or "unknown",
        "route_long_name": route.name or route.label,
        "route_type": route.type,
    }
    return bytes(_extension_type()(route=described).SerializeToString())


@cache
def _extension_type() -> Any:
    """A message with nothing but the extension, so that its bytes can be merged into a
    descriptor."""
    kinds = descriptor_pb2.FieldDescriptorProto
    file = descriptor_pb2.FileDescriptorProto(name="mfdz.proto")
    route = file.message_type.add(name="Route").field
    route.add(name="agency_id", number=2, type=kinds.TYPE_STRING)
    route.add(name="route_long_name", number=3, type=kinds.TYPE_STRING)
    route.add(name="route_type", number=4, type=kinds.TYPE_UINT32)
    extension = file.message_type.add(name="Extension").field
    extension.add(name="route", number=1013, type=kinds.TYPE_MESSAGE, type_name="Route")
    return message_factory.GetMessages([file])["Extension"]
