"""The exact times of an update, where planners are particular about them."""

import pytest

from tests.compare.changes import DAY, KINDS
from tests.compare.conftest import STEADY, reroute
from tests.compare.realtime.test_realtime import message_of
from tests.support import realtime as rt
from tests.support.messages import at, calls, cancellation
from tests.support.running import command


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


@pytest.mark.parametrize(
    ("way", "delays"),
    [
        ("A 08:00, B 08:09/08:11, C 08:20/08:21", [(0, 0), (-60, 0), (0, 0)]),
        ("A 08:00, B 08:10/08:12, C 08:20/08:21", [(0, 0), (0, 60), (0, 0)]),
    ],
    ids=["an arrival", "a departure"],
)
def test_one_other_time_gives_every_call_its_times(feeds, way, delays):
    (update,) = rt.trip_updates(message_of(*feeds(reroute(f"{way}, D 08:30/08:31, E 08:40"))))
    found = [(s.arrival.delay, s.departure.delay) for s in update.stop_time_update]
    assert found == [*delays, (0, 0), (0, 0)]


def test_a_train_that_only_starts_later_on_its_way_gets_no_times_and_sets_nobody_down_there(feeds):
    (update,) = rt.trip_updates(message_of(*feeds(cancellation(DAY, section="AC"))))
    assert not any(stop.HasField("arrival") for stop in update.stop_time_update)
    assert [
        (s.stop_sequence, s.stop_time_properties.drop_off_type) for s in update.stop_time_update
    ] == [
        (1, 0),
        (2, 0),
        (3, 1),
    ]


def test_a_skipped_call_is_never_later_than_the_next_that_is_made(feeds):
    (update,) = rt.trip_updates(message_of(*feeds(reroute("A 08:05, C 08:05/08:06, E 08:30"))))
    planned = rt.instant(f"{DAY} 08:10")
    assert planned + update.stop_time_update[1].arrival.delay == rt.instant(f"{DAY} 08:05")


def test_the_leg_that_a_change_does_not_concern_gets_no_update(feeds):
    kind = KINDS["through train retimed"]
    later = kind.base.replace(f"{kind.hour}:21:00", f"{kind.hour}:22:00")
    old, new = (feeds(base=(train, STEADY))[0] for train in (kind.base, later))
    assert {update.trip.trip_id[-1] for update in rt.trip_updates(message_of(old, new))} == {"2"}


def test_a_new_destination_alone_is_told_at_the_first_call_with_no_time(foreign, tmp_path):
    trips = "trip_id,route_id,service_id,trip_short_name,trip_headsign\n1-7,1,all,7,"
    old, new = (foreign(("1", "7", "A 08:00, B 08:10, C 08:20"), trips=trips + s) for s in "XY")
    command("diff", old, new, "--today", DAY, "--realtime", tmp_path / "rt.pb")
    update = rt.trip_updates(rt.read_message(tmp_path / "rt.pb"))[0]
    (stop,) = update.stop_time_update
    assert (stop.stop_id, stop.schedule_relationship) == ("A", stop.NO_DATA)
    assert update.trip_properties.trip_headsign == "Y"
