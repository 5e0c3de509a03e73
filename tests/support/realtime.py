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
    # These are 1 where no vehicle leaves, or none arrives.
    pickup: int
    dropoff: int
    headsign: str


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
        calls = _calls(trip, gtfs.calls[key]) if running else []
        for day in running:
            at = origins[day]
            own = [c._replace(arrival=at + c.arrival, departure=at + c.departure) for c in calls]
            found[key, day] = gtfs.mode(trip), own
    return found


def _calls(trip, rows):
    """The last call is a departure only if it has a headsign of its own."""
    return [
        Call(
            row["stop_id"],
            seconds(row["arrival_time"]),
            seconds(row["departure_time"]),
            1 if row is rows[-1] and not row["stop_headsign"] else int(row["pickup_type"]),
            1 if row is rows[0] else int(row["drop_off_type"]),
            row["stop_headsign"] or trip["trip_headsign"],
        )
        for row in rows
    ]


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
                    s.stop_id,
                    s.arrival.time,
                    s.departure.time,
                    s.stop_time_properties.pickup_type,
                    s.stop_time_properties.drop_off_type,
                    s.stop_time_properties.stop_headsign or update.trip_properties.trip_headsign,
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
        # The last call's headsign in the static feed overrides that of the trip.
        renamed = update.trip_properties.trip_headsign if sequence < len(calls) else ""
        yield Call(
            call.stop,
            *times,
            rules.pickup_type if rules.HasField("pickup_type") else call.pickup,
            rules.drop_off_type if rules.HasField("drop_off_type") else call.dropoff,
            rules.stop_headsign or renamed or call.headsign,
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


def shown(trips, today):
    """The departures and the arrivals of the seven days from today, with their times in minutes."""
    week = range(*(instant(str(today + timedelta(n))) for n in (0, 7)))
    calls = [(mode, call) for mode, own in trips.values() for call in own]
    return {
        (call.stop[:7], call.departure // 60, mode, call.pickup, call.headsign)
        for mode, call in calls
        if call.pickup != 1 and call.departure in week
    } | {
        (call.stop[:7], call.arrival // 60, mode, call.dropoff)
        for mode, call in calls
        if call.dropoff != 1 and call.arrival in week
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
