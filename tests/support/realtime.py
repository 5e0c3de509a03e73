"""Applies GTFS Realtime to a feed as its reference says, sharing no code with the product."""

from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from google.protobuf.empty_pb2 import Empty
from google.protobuf.unknown_fields import UnknownFieldSet
from google.transit import gtfs_realtime_pb2 as rt

from tests.support.feeds import PRAGUE, seconds


class Call(NamedTuple):
    stop: str
    arrival: int
    departure: int
    pickup: int


def read_message(file):
    message = rt.FeedMessage.FromString(file.read_bytes())
    assert message.IsInitialized()
    assert len({entity.id for entity in message.entity}) == len(message.entity)
    return message


def trip_updates(message):
    return [entity.trip_update for entity in message.entity if entity.HasField("trip_update")]


def alerts(message):
    return [entity.alert for entity in message.entity if entity.HasField("alert")]


def trip_and_day(descriptor):
    return descriptor.trip_id, date.fromisoformat(descriptor.start_date)


def instant(text):
    return int(datetime.fromisoformat(text).replace(tzinfo=PRAGUE).timestamp())


def scheduled(gtfs, days):
    """The mode and the calls of each trip, by id and service day."""
    origins = {d: int(datetime.combine(d, time(12), PRAGUE).timestamp()) - 43_200 for d in days}
    found = {}
    for key, trip in gtfs.trips.items():
        running = gtfs.services[trip["service_id"]] & origins.keys()
        calls = [
            (
                c["stop_id"],
                seconds(c["arrival_time"]),
                seconds(c["departure_time"]),
                c["pickup_type"],
            )
            for c in (gtfs.calls[key] if running else ())
        ]
        for day in running:
            at = origins[day]
            own = [Call(stop, at + a, at + d, int(pickup)) for stop, a, d, pickup in calls]
            found[key, day] = gtfs.mode(trip), own
    return found


def applied(gtfs, message, days):
    trips, seen = scheduled(gtfs, days), set()
    for update in trip_updates(message):
        trip = update.trip
        key = trip_and_day(trip)
        assert key not in seen
        seen.add(key)
        sequences = [stop.stop_sequence for stop in update.stop_time_update]
        assert sequences == sorted(set(sequences))
        if trip.schedule_relationship == trip.CANCELED:
            del trips[key]
            continue
        if trip.schedule_relationship == trip.NEW:
            assert trip.trip_id not in gtfs.trips
            calls = [
                Call(
                    s.stop_id, s.arrival.time, s.departure.time, s.stop_time_properties.pickup_type
                )
                for s in update.stop_time_update
            ]
            assert all(gtfs.stops[call.stop]["location_type"] == "0" for call in calls)
            mode = "bus" if described_route(update)[4] in (3, 714) else "rail"
            assert (
                trip.route_id not in gtfs.all_routes
                or gtfs.mode({"route_id": trip.route_id}) == mode
            )
            trips[key] = mode, calls
        else:
            trips[key] = trips[key][0], list(_updated(trips[key][1], update))
        times = [moment for call in trips[key][1] for moment in call[1:3]][1:-1]
        assert times == sorted(times)
    return trips


def _updated(calls, update):
    """A delay goes on to the later calls that have no time of their own."""
    stops, delay = {stop.stop_sequence: stop for stop in update.stop_time_update}, 0
    assert stops
    for sequence, call in enumerate(calls, 1):
        stop, times = stops.get(sequence, rt.TripUpdate.StopTimeUpdate(stop_id=call.stop)), []
        assert stop.stop_id in ("", call.stop)
        if stop.schedule_relationship == stop.SKIPPED:
            continue
        for event, planned in (stop.arrival, call.arrival), (stop.departure, call.departure):
            if event.HasField("time"):
                delay = event.time - planned
            if event.HasField("delay"):
                assert not event.HasField("time") or event.delay == delay
                delay = event.delay
            times.append(planned + delay)
        rules = stop.stop_time_properties
        yield Call(
            call.stop, *times, rules.pickup_type if rules.HasField("pickup_type") else call.pickup
        )


def departures(trips, today, mode="rail"):
    """Where and when passengers may board, in the seven days from today."""
    first, end = (instant(str(today + timedelta(n))) for n in (0, 7))
    return {
        (call.stop[:7], call.departure)
        for own, calls in trips.values()
        if own == mode
        for call, _ in pairwise(calls)
        if call.pickup != 1 and first <= call.departure < end
    }


def around(today):
    """The service days that can reach the seven days from today."""
    return [today + timedelta(n) for n in range(-3, 8)]


def described_route(update):
    """The fields of the MFDZ extension of a trip's descriptor, by number."""
    (extension,) = UnknownFieldSet(update.trip)
    assert extension.field_number == 1013
    return {
        field.field_number: field.data
        for field in UnknownFieldSet(Empty.FromString(extension.data))
    }
