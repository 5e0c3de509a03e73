"""The route, the stops and the descriptor of a `NEW` trip, and when a train becomes one."""

import pytest

from tests.compare.changes import DAY
from tests.compare.conftest import JUNE, STEADY, reroute
from tests.compare.realtime.test_realtime import message_of, skipped
from tests.support import realtime as rt
from tests.support.messages import at, cancellation, path
from tests.support.running import command

KNOWN = "old", "9", "A 12:00, B 12:10, C 12:20"
ROUTES = "route_id,agency_id,route_short_name,route_long_name,route_type\n"


@pytest.fixture
def added(foreign, tmp_path):
    """The first update for the trip 7, which only the new feed has, on its route `new`."""

    def added(way="A 08:00, B 08:10", old_routes="", new_route="K,S1,Up,3"):
        routes = f"{ROUTES}old,K,S9,Other,3\n{old_routes}\n"
        old = foreign(KNOWN, routes=routes)
        new = foreign(KNOWN, ("new", "7", way), routes=f"{routes}new,{new_route}")
        command("diff", old, new, "--today", "2026-06-01", "--realtime", tmp_path / "rt.pb")
        updates = rt.trip_updates(rt.read_message(tmp_path / "rt.pb"))
        return next((update for update in updates if update.trip.start_date == "20260601"), None)

    return added


@pytest.mark.parametrize(
    ("old_routes", "new_route", "chosen"),
    [
        ("a,K,S1,Down,3\nb,K,S1,Up,3\nNAD_K_bus,K,,Spare,3", "K,S1,Up,3", "b"),
        ("a,K,S1,Down,3\nNAD_K_bus,K,,Spare,3", "K,S1,Up,3", "NAD_K_bus"),
        ("b,K,S1,Down,3\na,K,S1,Across,3", "K,S1,Up,3", "a"),
        ("a,K,,Down,3", "K,,Up,3", "new"),
        ("a,L,S1,Up,3\nb,K,S1,Up,2", "K,S1,Up,3", "new"),
        ("NAD_K_bus,K,,Spare,3", "K,S1,Up,2", "new"),
    ],
    ids=["its line", "spare", "its label", "no label", "not its operator or mode", "a train"],
)
def test_the_route_of_the_old_feed_that_it_takes(added, old_routes, new_route, chosen):
    assert added(old_routes=old_routes, new_route=new_route).trip.route_id == chosen


def test_it_starts_at_its_first_known_station_and_counts_its_calls_from_one(added):
    update = added("Z 24:50, A 25:01:30, Y 25:05, C 25:10, W 25:20")
    calls = [
        (s.stop_sequence, s.stop_id, rules.pickup_type, rules.drop_off_type)
        for s in update.stop_time_update
        if (rules := s.stop_time_properties)
    ]
    assert calls == [(1, "A", 0, 1), (2, "C", 1, 0)]
    assert (update.trip.start_time, update.trip.HasField("direction_id")) == ("25:01:30", False)


def test_one_known_station_makes_no_trip(added):
    assert added("A 08:00, Z 08:10") is None


def through(names, days=JUNE, core="PATH1", bus="", **options):
    """It changes its line at C."""
    points = [
        at(n, f"08:{'ABCDE'.index(n)}0", line=1 if n < "C" else 2, bus=n in bus or None)
        for n in names
    ]
    return path(points, days, core, **options)


@pytest.mark.parametrize(
    ("names", "relationships"),
    [
        ("ABDE", ["CANCELED", "CANCELED", "NEW"]),
        ("AB", ["SCHEDULED"] * 2),
        ("DE", ["SCHEDULED"] * 2),
        ("ACE", ["SCHEDULED"] * 2),
    ],
)
def test_a_through_train_is_sent_anew_only_if_it_passes_its_junction(feeds, names, relationships):
    changed = through(names, DAY, "DETOUR", replaces="PATH1")
    updates = rt.trip_updates(message_of(*feeds(changed, base=(through("ABCDE"), STEADY))))
    found = [u.trip.ScheduleRelationship.Name(u.trip.schedule_relationship) for u in updates]
    assert found == relationships


def test_each_new_part_has_the_stops_of_its_own_mode(feeds):
    """The old feed has a bus stop and a train stop at C and D."""
    earlier = path("C 06:00, D 06:10", JUNE, "EARLIER", number=3, bus=1)
    extra = through("ABCDE", DAY, "EXTRA", bus="C", number=77)
    updates = rt.trip_updates(message_of(*feeds(extra, base=(earlier, STEADY))))
    assert [[s.stop_id[6:] for s in update.stop_time_update] for update in updates] == [
        ["1_train", "2_train", "3_train"],
        ["3_bus", "4_bus"],
        ["4_train", "5_train"],
    ]


def test_of_two_equal_parts_the_old_trip_keeps_the_first(feeds):
    kept, new = rt.trip_updates(message_of(*feeds(cancellation(DAY, section="BD"))))
    assert (skipped(kept), len(new.stop_time_update)) == ([3, 4, 5], 2)


def test_a_train_and_its_bus_are_two_vehicles_and_either_is_cancelled_alone(feeds):
    base = through("ABCDE", bus="CD"), STEADY
    updates = rt.trip_updates(message_of(*feeds(reroute("A 08:00, C 08:20", line=1), base=base)))
    assert [
        (u.trip.trip_id[-1], u.trip.schedule_relationship == u.trip.CANCELED) for u in updates
    ] == [
        ("1", False),
        ("2", True),
    ]


def test_two_old_trips_never_take_the_same_hop(foreign, tmp_path):
    """The old train runs A-B twice, in two trips with no block. The new one does so once."""
    old = foreign(
        ("1", "7", "A 08:00, B 08:10"), ("1", "100007", "B 08:20, C 08:30, A 08:40, B 08:50")
    )
    new = foreign(("1", "7", "A 08:00, B 08:10"))
    command("diff", old, new, "--today", "2026-06-01", "--realtime", tmp_path / "rt.pb")
    updates = rt.trip_updates(rt.read_message(tmp_path / "rt.pb"))
    assert {(u.trip.trip_id, u.trip.schedule_relationship) for u in updates} == {
        ("1-100007", updates[0].trip.CANCELED)
    }
