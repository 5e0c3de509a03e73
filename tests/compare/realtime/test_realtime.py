"""`cis2gtfs diff --realtime`."""

import re
import time
from datetime import date, datetime, timedelta

import pytest

from tests.compare.changes import BASE, DAY, KINDS
from tests.compare.conftest import JUNE, STEADY, TRAIN, reroute
from tests.compare.diff.test_diff import told
from tests.support import realtime as rt
from tests.support.feeds import PRAGUE
from tests.support.messages import CODES, at, calls, cancellation, path
from tests.support.routing import Planner
from tests.support.running import command

TRIP = "0054_PATH1_00_2026_1"
BUS_BETWEEN = reroute(
    [
        *calls("A 08:00, B 08:10/08:11"),
        at("C", "08:20/08:25", bus=1),
        *calls("D 08:45/08:50, E 09:00"),
    ]
)


def message_of(old, new, today="2026-06-01", kind="--realtime"):
    file = new.folder / "rt.pb"
    result = command("diff", getattr(old, "folder", old), new.folder, "--today", today, kind, file)
    assert result.exit_code == 0, result.output
    return rt.read_message(file)


def skipped(update):
    return [
        s.stop_sequence for s in update.stop_time_update if s.schedule_relationship == s.SKIPPED
    ]


def texts(translated):
    return {one.language: one.text for one in translated.translation}


def test_a_cancellation_within_seven_days_and_nothing_for_other_trips(feeds):
    both = feeds(cancellation("2026-06-02..2026-06-03 2026-06-09..2026-06-10"))
    message = message_of(*both, "2026-06-03")
    header, updates = message.header, rt.trip_updates(message)
    assert (header.gtfs_realtime_version, header.incrementality) == ("2.0", header.FULL_DATASET)
    assert [(u.trip.trip_id, u.trip.start_date) for u in updates] == [
        (TRIP, "20260603"),
        (TRIP, "20260609"),
    ]
    assert all(u.trip.schedule_relationship == u.trip.CANCELED for u in updates)
    assert rt.alerts(message) == []
    (alert,) = rt.alerts(message_of(*both, "2026-06-03", "--alerts"))
    assert alert.effect == alert.NO_SERVICE
    assert texts(alert.header_text) == {
        "cs": "Vlak Os 5001: nejede",
        "en": "Train Os 5001: cancelled",
    }
    for period, day in zip(alert.active_period, ("2026-06-03", "2026-06-09"), strict=True):
        assert period.start <= rt.instant(f"{day} 08:00") < rt.instant(f"{day} 08:40") <= period.end
    assert [entity.trip for entity in alert.informed_entity] == [u.trip for u in updates]
    said = texts(alert.description_text)
    assert "On 2026-06-03, 2026-06-09, 2026-06-10." in said["en"]
    assert "Platí 3. 6. 2026, 9. 6. 2026, 10. 6. 2026." in said["cs"].replace("\u00a0", " ")


def test_skipped_stops_claim_no_times(feeds):
    (update,) = rt.trip_updates(message_of(*feeds(reroute("A 08:00, C 08:20/08:21, D 08:30"))))
    assert (update.trip.trip_id, skipped(update)) == (TRIP, [2, 5])
    # Nobody boards at its new last station.
    assert [s.stop_time_properties.pickup_type for s in update.stop_time_update] == [0, 0, 1, 0]
    assert not any(stop.HasField("arrival") for stop in update.stop_time_update)


def test_a_train_is_taken_off_the_section_of_its_bus(feeds):
    message = message_of(*feeds(BUS_BETWEEN))
    known, bus, onward = rt.trip_updates(message)
    assert (known.trip.trip_id, skipped(known)) == (TRIP, [4, 5])
    assert onward.trip.schedule_relationship == onward.trip.NEW
    assert onward.trip.route_id == known.trip.route_id
    assert [(s.stop_id, s.departure.time) for s in onward.stop_time_update] == [
        ("CZ90004_train", rt.instant("2026-06-03 08:50")),
        ("CZ90005_train", rt.instant("2026-06-03 09:00")),
    ]
    said = texts(rt.alerts(message)[0].description_text)
    assert "v úseku C – D je nahrazen autobusem" in said["cs"]
    assert "The bus calls at C 08:25, D 08:45. At C, the bus waits for the train." in said["en"]
    assert "Bus" not in said["cs"]
    assert (bus.trip.route_id, bus.trip_properties.trip_short_name) == ("NAD_1154_bus", "Os 5001")
    assert [s.stop_id for s in bus.stop_time_update] == ["CZ90003_train", "CZ90004_train"]
    named = [entity.trip.trip_id for entity in rt.alerts(message)[0].informed_entity]
    assert named == [update.trip.trip_id for update in (known, bus, onward)]


def test_a_feed_of_an_earlier_release_gets_its_buses_with_their_route_described(feeds, edited):
    old, new = feeds(BUS_BETWEEN)
    released = edited(old, lambda _, text: re.sub("NAD_.*\n", "", text))
    _, bus, onward = rt.trip_updates(message_of(released, new))
    assert rt.described_route(bus) == {
        2: b"1154",
        3: "Náhradní autobus za vlak A – H".encode(),
        4: 3,
    }
    assert rt.described_route(onward) == {2: b"1154", 3: "A – H".encode(), 4: 2}


def test_google_keeps_a_train_that_gains_a_call_and_planners_get_it_whole(feeds):
    both = feeds(reroute("A 08:00, B 08:10/08:11, C 08:20/08:21, D 08:30/08:31, E 08:40, F 08:50"))
    cancelled, whole = rt.trip_updates(message_of(*both))
    assert (cancelled.trip.schedule_relationship, len(whole.stop_time_update)) == (
        whole.trip.CANCELED,
        6,
    )
    (kept,) = rt.trip_updates(message_of(*both, kind="--trip-updates"))
    assert (kept.trip.trip_id, kept.trip_properties.trip_headsign, skipped(kept)) == (TRIP, "F", [])
    (alert,) = rt.alerts(message_of(*both, kind="--alerts"))
    assert "cannot show its calls at F 08:50." in texts(alert.description_text)["en"]


def test_a_station_that_the_old_feed_lacks_is_named(feeds, tmp_path):
    old, new = feeds(reroute("A 08:00, X 08:20, E 08:40"))
    options = "--today", "2026-06-01", "--realtime", tmp_path / "rt.pb"
    assert "has no stop at X" in command("diff", old.folder, new.folder, *options).stderr
    (alert,) = rt.alerts(rt.read_message(tmp_path / "rt.pb"))
    assert "cannot show its calls at X." in texts(alert.description_text)["en"]


@pytest.mark.parametrize("points", ["A 08:05, B 08:05, E 08:45", "A 08:05, F 08:05, G 08:45"])
def test_times_grow_from_call_to_call_even_after_a_hop_of_no_time(feeds, points):
    update = rt.trip_updates(message_of(*feeds(reroute(points))))[-1]
    times = [s.departure.time for s in update.stop_time_update if s.departure.time]
    assert times == sorted(set(times))
    assert {moment // 60 * 60 for moment in times} == {
        rt.instant(f"2026-06-03 08:{m}") for m in ("05", "45")
    }


def test_a_move_by_half_a_minute_reaches_motis(feeds):
    old, new = feeds(reroute("A 08:01, B 08:11"), base=[path("A 08:00:30, B 08:10:30", JUNE)])
    planner = Planner(old.gtfs.path, "2026-06-01", "2026-06-09")
    planner.update(message_of(old, new).SerializeToString(), "2026-06-01")
    assert planner.arrival(CODES["A"], CODES["B"], f"{DAY} 08:01") == f"{DAY} 08:11"


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_of_change_in_motis(feeds, name):
    kind = KINDS[name]
    old, new = feeds(*kind.changes, base=[BASE[0], kind.base])
    planner = Planner(old.gtfs.path, "2026-06-01", "2026-06-09")
    planner.update(message_of(old, new).SerializeToString(), "2026-06-01")
    for ends, minute in kind.arrivals.items():
        arrival = planner.arrival(*map(CODES.get, ends), f"{DAY} {kind.hour:02}:00")
        assert arrival == f"{DAY} {kind.hour:02}:{minute}" if minute else arrival > f"{DAY} 23:49"


def test_a_bus_that_the_old_feed_knows_becomes_a_trip(feeds):
    earlier = BUS_BETWEEN.replace("06-03", "06-20").replace("DETOUR", "EARLIER")
    old, new = feeds(BUS_BETWEEN, base=(TRAIN, STEADY, earlier))
    message, today = message_of(old, new), date(2026, 6, 1)
    trips = rt.applied(old.gtfs, message, rt.around(today))
    assert rt.departures(trips, today, "bus") == {("CZ90003", rt.instant("2026-06-03 08:25"))}
    (bus,) = (u for u in rt.trip_updates(message) if u.stop_time_update[0].stop_id == "CZ90003_bus")
    assert bus.trip.route_id == "Os-CZ90001-CZ90008_1154_bus"


def test_a_train_that_left_yesterday_and_still_runs(feeds):
    night = path("A 23:00, B 23:30, C 00:30+1, D 01:00+1", JUNE, "NIGHT", number=3)
    changes = cancellation("2026-06-02"), cancellation("2026-06-02", "NIGHT", ("A", "C"))
    old, new = feeds(*changes, base=(TRAIN, STEADY, night))
    (update,) = rt.trip_updates(message_of(old, new, "2026-06-03"))
    assert (update.trip.trip_id, update.trip.start_date) == ("0054_NIGHT_00_2026_1", "20260602")
    assert skipped(update) == [1, 2]


@pytest.mark.parametrize("night", ["2026-03-29", "2026-10-25"])
def test_a_night_when_the_clocks_change(feeds, night):
    today = date.fromisoformat(night)
    days = [today + timedelta(n) for n in range(-3, 9)]
    base = path("A 01:30, B 03:30", days), path(days=days, core="DAY", number=2)
    old, new = feeds(reroute("A 01:40, B 03:45", night), base=base)
    (update,) = rt.trip_updates(message_of(old, new, night))
    assert update.trip.trip_id == f"{TRIP}_{today:%Y%m%d}"
    assert update.trip.start_date == f"{today - timedelta(1):%Y%m%d}"
    assert [(s.arrival.time, s.arrival.delay) for s in update.stop_time_update] == [
        (rt.instant(f"{night} 01:40"), 600),
        (rt.instant(f"{night} 03:45"), 900),
    ]


def test_days_that_the_new_feed_does_not_cover_get_no_update(feeds, tmp_path):
    old, new = feeds(to_date="2026-06-03")
    file = tmp_path / "rt.pb"
    result = command("diff", old.folder, new.folder, "--today", "2026-06-01", "--realtime", file)
    assert "do not both cover 2026-06-04 to 2026-06-07" in result.stderr
    assert not rt.read_message(file).entity


def test_the_message_is_stamped_now_and_can_be_split(feeds, tmp_path):
    today = datetime.now(PRAGUE).date()
    days = [today + timedelta(n) for n in range(-1, 9)]
    old, new = feeds(cancellation([today + timedelta(2)]), base=[path(days=days)])
    trips, alerts, before = tmp_path / "trips.pb", tmp_path / "alerts.pb", int(time.time())
    command("diff", old.folder, new.folder, "--trip-updates", trips, "--alerts", alerts)
    trips, alerts = map(rt.read_message, (trips, alerts))
    assert before <= trips.header.timestamp <= time.time()
    assert len(trips.entity) == len(rt.trip_updates(trips)) == 1
    assert len(alerts.entity) == len(rt.alerts(alerts)) == 1


@pytest.mark.parametrize(
    ("change", "ends", "arrival"),
    [
        (cancellation("2026-06-03"), "AE", "12:04"),
        (reroute("A 08:00, C 08:20/08:21, E 08:40"), "AB", "12:01"),
        (reroute("A 08:05, C 08:25/08:26, E 08:55"), "AE", "08:55"),
        (reroute("C 07:40, D 07:50"), "CD", "07:50"),
        (BUS_BETWEEN, "CD", "08:45"),
        (BUS_BETWEEN, "DE", "09:00"),
    ],
)
def test_a_planner_follows_the_updates(feeds, change, ends, arrival):
    old, new = feeds(change)
    planner = Planner(old.gtfs.path, "2026-06-01", "2026-06-09")
    question = *(f"CZ9000{'ABCDE'.index(end) + 1}" for end in ends), "2026-06-03 07:00"
    assert planner.earliest(*question)[0] != f"2026-06-03 {arrival}"
    assert planner.update(message_of(old, new).SerializeToString(), "2026-06-01")
    assert planner.earliest(*question)[0] == f"2026-06-03 {arrival}"


def test_the_second_call_at_a_station_is_skipped_and_not_the_first(feeds):
    there_and_back = path("A 08:00, B 08:10, C 08:20, B 08:30, D 08:40", JUNE)
    change = reroute("A 08:00, B 08:10, C 08:20, D 08:40")
    old, new = feeds(change, base=(there_and_back, STEADY))
    planner = Planner(old.gtfs.path, "2026-06-01", "2026-06-09")
    planner.update(message_of(old, new).SerializeToString(), "2026-06-01")
    assert planner.arrival(CODES["A"], CODES["B"], f"{DAY} 08:00") == f"{DAY} 08:10"
    assert planner.arrival(CODES["C"], CODES["B"], f"{DAY} 08:20") != f"{DAY} 08:30"


@pytest.mark.parametrize(
    ("change", "destination"),
    [
        (cancellation(DAY, section=("C", "E")), "C"),
        (reroute("A 08:05, B 08:15/08:16, D 08:30"), "D"),
        (reroute("A 08:05, B 08:15/08:16, E 08:40"), ""),
        (BUS_BETWEEN, ""),
    ],
)
def test_an_update_gives_the_destination_if_it_has_changed(feeds, change, destination):
    update = rt.trip_updates(message_of(*feeds(change)))[0]
    assert update.trip_properties.trip_headsign == destination


def test_a_new_destination_abroad_is_an_update_and_no_alert(feeds):
    way = [*calls("A 08:00, B 08:10/08:11"), at("Q", "08:20", "")]
    change = reroute(way, destination=["P"])
    both = feeds(change, base=(path(way, JUNE, destination=["Q"]), STEADY))
    message = message_of(*both)
    (update,) = rt.trip_updates(message)
    assert update.trip_properties.trip_headsign == "P"
    assert update.stop_time_update[-1].stop_time_properties.stop_headsign == "P"
    assert (rt.alerts(message), told(*both)) == ([], [])


ABROAD = path(
    [*calls("A 08:00, B 08:10/08:11, C 08:20/08:25"), at("P", "08:30", "")], JUNE, destination=["Q"]
)


def test_a_train_that_no_longer_goes_abroad(feeds):
    old, new = feeds(reroute("A 08:00, B 08:10/08:11, C 08:20"), base=(ABROAD, STEADY))
    assert told(old, new) == [("Os 5001", "cut short, not running C – Q", DAY)]
    assert told(new, old) == [("Os 5001", "extended C – Q", DAY)]
    message = message_of(old, new)
    (update,), (alert,) = rt.trip_updates(message), rt.alerts(message)
    last = update.stop_time_update[-1]
    assert (last.stop_sequence, last.stop_time_properties.pickup_type) == (3, 1)
    assert texts(alert.header_text)["en"] == "Train Os 5001: cut short, not running C – Q"


def test_a_train_that_goes_abroad_again_is_sent_whole(feeds):
    new, old = feeds(reroute("A 08:00, B 08:10/08:11, C 08:20"), base=(ABROAD, STEADY))
    _, whole = rt.trip_updates(message_of(old, new))
    last = whole.stop_time_update[-1]
    assert (last.departure.time, last.stop_time_properties.pickup_type) == (
        rt.instant(f"{DAY} 08:25"),
        0,
    )


def test_a_section_that_is_lost_up_to_the_border_ends_at_the_destination_abroad(feeds):
    both = feeds(reroute("A 08:00, B 08:10"), base=(ABROAD, STEADY))
    assert told(*both) == [("Os 5001", "cut short, not running B – Q", DAY)]
