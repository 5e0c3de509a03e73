"""The exact times of an update, where planners are particular about them."""

from tests.compare.changes import KINDS
from tests.compare.conftest import STEADY, reroute
from tests.compare.realtime.test_realtime import message_of
from tests.support import realtime as rt
from tests.support.messages import at, calls


def times(update):
    """For each call, its arrival and its departure in seconds from the full hour."""
    return [(s.arrival.time % 3600, s.departure.time % 3600) for s in update.stop_time_update]


def test_a_skipped_call_follows_the_one_before_it_by_a_second(feeds):
    (update,) = rt.trip_updates(message_of(*feeds(reroute("A 08:05, D 08:20/08:21, E 08:30"))))
    assert times(update) == [(300, 300), (301, 301), (302, 302), (1200, 1260), (1800, 1800)]


def test_skipped_calls_at_the_start_make_way_for_a_train_that_leaves_early(feeds):
    (update,) = rt.trip_updates(message_of(*feeds(reroute("C 08:05, D 08:15, E 08:25"))))
    assert times(update) == [(0, 0), (299, 299), (300, 300), (900, 900), (1500, 1500)]


def test_where_two_trips_meet_the_first_has_the_arrival_and_the_second_the_departure(feeds):
    kind = KINDS["through train retimed"]
    first, second = rt.trip_updates(message_of(*feeds(*kind.changes, base=(kind.base, STEADY))))
    assert times(first) == [(300, 300), (900, 960), (1500, 1500)]
    assert times(second) == [(1560, 1560), (2100, 2160), (2700, 2700)]


def test_a_hop_of_a_new_trip_that_takes_no_time_is_given_a_second(feeds):
    longer = reroute("A 08:00, B 08:10/08:11, E 08:11/08:12, F 08:40")
    (new,) = (u for u in rt.trip_updates(message_of(*feeds(longer))) if u.stop_time_update)
    assert times(new) == [(0, 0), (600, 660), (661, 720), (2400, 2400)]


def test_a_new_trip_starts_with_its_departure_and_keeps_the_direction(feeds):
    bus = [*calls("A 08:00, B 08:10/08:11"), at("C", "08:20/08:25", bus=1), at("E", "08:50")]
    old, new = feeds(reroute(bus))
    _, added = rt.trip_updates(message_of(old, new))
    (direction,) = (t["direction_id"] for t in new.trips if new.gtfs.mode(t) == "bus")
    assert times(added) == [(1500, 1500), (3000, 3000)]
    assert added.trip.HasField("direction_id") and added.trip.direction_id == int(direction)
