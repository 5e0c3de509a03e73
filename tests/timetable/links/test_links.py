"""One train in two paths, and a bus with a path of its own."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.generated import seeded
from tests.support.messages import MONDAY, WEEK, at, cancellation, path, system
from tests.support.routing import Planner

FIRST = "A 08:00, B 08:10"


def links(result):
    """In both feeds, as the cores of two paths and whether passengers stay seated."""

    def core(trip_id):
        return trip_id.split("_")[1]

    gtfs = sorted(
        (core(row["from_trip_id"]), core(row["to_trip_id"]), row["transfer_type"] == "4")
        for row in result.gtfs.tables["transfers"]
        if row["from_trip_id"]
    )
    netex = [
        (core(link[-2].get("ref")), core(link[-1].get("ref")), link[0].text == "true")
        for link in result.netex.find("//n:ServiceJourneyInterchange")
    ]
    assert set(gtfs) == set(netex)
    return gtfs


def arrival(result, feed, day=MONDAY, clock="07:00"):
    planner = Planner(result.folder / feed, "2026-05-31", "2026-06-09")
    return planner.earliest("CZ90001", "CZ90003", f"{day} {clock}")


def test_one_train_in_two_paths(convert):
    result = convert(path(FIRST, core="1"), path("B 08:10, C 08:20", core="2", number=105001))
    assert links(result) == [("1", "2", True)]
    assert result.gtfs.column("trips", "block_id") == ["0054_1_00_2026_1"] * 2
    assert result.gtfs.column("trips", "trip_headsign") == ["C", "C"]
    assert arrival(result, "gtfs.zip") == arrival(result, "netex.zip") == (f"{MONDAY} 08:20", 0)


@pytest.mark.parametrize(
    ("second", "traits", "linked"),
    [
        ("B 09:10, C 09:20", {}, True),
        ("B 09:11, C 09:20", {}, False),
        ("B 08:09, C 08:20", {}, False),
        ("B 08:15, C 08:25", {"number": 5003, "line": 1}, False),
        ("B 08:15, C 08:25", {"days": "2026-06-02"}, False),
        ("B 08:15, A 08:25", {}, False),
        ("B 08:15, C 08:25", {"bus": 1, "number": 305001}, True),
        ("B 08:20, C 08:30", {"bus": 1, "number": 7, "line": 1}, True),
        ("B 08:21, C 08:30", {"bus": 1, "number": 7, "line": 1}, False),
        ("B 08:15, C 08:30", {"bus": 1, "number": 7, "line": 2}, False),
        ("B 08:15, A 08:30", {"bus": 1, "number": 7, "line": 1}, False),
        ("B 08:15, Q 08:45", {"bus": 1, "number": 7, "line": 1}, False),
    ],
)
def test_what_is_linked(convert, second, traits, linked):
    result = convert(path(FIRST, core="1", line=1), path(second, core="2", **traits))
    assert links(result) == [("1", "2", "bus" not in traits)] * linked


def test_no_link_leads_back_to_a_point_that_was_passed(convert):
    express = [at("A", "08:00"), at("B", "08:05", ""), at("C", "08:10")]
    assert links(convert(path(express), path("C 08:20, B 08:30", core="2"))) == []


@pytest.mark.parametrize("bus_first", [False, True])
def test_a_bus_of_its_own_is_caught_with_a_minute_between(convert, bus_first):
    bus, train = {"bus": 1, "number": 305001}, {}
    first, second = (bus, train) if bus_first else (train, bus)
    result = convert(path(FIRST, core="1", **first), path("B 08:11, C 08:30", core="2", **second))
    assert links(result) == [("1", "2", False)]
    assert "Os 305001" in result.gtfs.column("trips", "trip_short_name")
    assert arrival(result, "gtfs.zip") == (f"{MONDAY} 08:30", 1)


def test_each_day_has_its_own_onward_trip(convert):
    result = convert(
        path(FIRST, WEEK, "1"),
        path("B 08:10, C 08:20", "2026-06-01..2026-06-05", "2"),
        path("B 08:10, C 08:25", "2026-06-06..2026-06-07", "3"),
    )
    assert links(result) == [("1", "2", True), ("1", "3", True)]
    assert len(set(result.gtfs.column("trips", "block_id"))) == 1
    assert result.trips[0]["trip_headsign"] == "C"
    for feed in "gtfs.zip", "netex.zip":
        assert arrival(result, feed, "2026-06-06") == ("2026-06-06 08:25", 0)


def test_the_headsign_does_not_promise_what_fails_on_one_day(convert):
    onward = path("B 08:10, C 08:20", WEEK, "2")
    result = convert(path(FIRST, WEEK, "1"), onward, cancellation("2026-06-03", "2"))
    assert result.gtfs.column("trips", "trip_headsign") == ["B", "C"]


def test_the_number_wins_over_the_line(convert):
    other = path("B 08:12, X 08:30", core="2", bus=1, number=7, line=1)
    own = path("B 08:18, C 08:30", core="3", bus=1, number=305001)
    assert links(convert(path(FIRST, core="1", line=1), other, own)) == [("1", "3", False)]


def test_a_link_across_midnight(convert):
    result = convert(
        path("A 23:40, B 23:59", core="1"), path("B 00:00, C 00:20", "2026-06-02", "2")
    )
    assert links(result) == [("1", "2", True)]
    assert result.gtfs.column("trips", "block_id") == ["", ""]
    assert arrival(result, "gtfs.zip", clock="23:00") == ("2026-06-02 00:20", 0)


def test_the_copies_for_a_clock_change_are_linked(convert):
    days = "2026-10-24..2026-10-25"
    result = convert(path("A 00:30, B 01:00", days, "1"), path("B 01:00, C 01:20", days, "2"))
    pairs = {(row["from_trip_id"], row["to_trip_id"]) for row in result.gtfs.tables["transfers"]}
    assert pairs == {(f"0054_1_00_2026_1{s}", f"0054_2_00_2026_1{s}") for s in ("", "_20261025")}


def test_a_filter_takes_the_link_with_the_trip(convert):
    first = path(FIRST, core="1", parameters=[system(11, "A", "B")])
    result = convert(first, path("B 08:10, C 08:20", core="2"), ids=["PID"])
    assert (links(result), result.trips[0]["trip_headsign"]) == ([], "C")


def test_a_trip_has_one_incoming_link_a_day(convert):
    early = path("X 07:50, B 08:05", WEEK, "EARLY")
    result = convert(early, path(FIRST, WEEK, "LATE"), path("B 08:15, C 08:25", WEEK, "ON"))
    assert links(result) == [("LATE", "ON", True)]


def test_two_trips_of_a_block_never_run_at_once(convert):
    """On Monday 1 goes on as 2, and on Tuesday as 3. On Wednesday 2 and 3 both run."""
    result = convert(
        path(FIRST, "2026-06-01..2026-06-02", "1"),
        path("B 08:10, C 08:20", "2026-06-01 2026-06-03", "2"),
        path("B 08:12, X 08:25", "2026-06-02..2026-06-03", "3"),
    )
    assert links(result) == [("1", "2", True), ("1", "3", True)]
    assert result.gtfs.column("trips", "block_id") == ["0054_1_00_2026_1", "0054_1_00_2026_1", ""]


def test_a_window_changes_no_headsign_handover_or_block(convert):
    messages = (
        path(FIRST, WEEK, "2"),
        path("B 08:11, C 08:30", "2026-06-01..2026-06-02", "BUS", bus=1, number=305001),
        path("B 08:15, C 08:25", "2026-06-05..2026-06-07", "3"),
        path("Q 07:40, A 07:55", MONDAY, "1"),
    )
    feed = convert(*messages, from_date="2026-06-05").gtfs
    first, second = feed.tables["trips"]
    assert first["trip_headsign"] == "B"
    assert feed.calls[first["trip_id"]][-1]["stop_id"] == "CZ90002_train_handover"
    assert first["block_id"] == second["block_id"] == "0054_1_00_2026_1"


@st.composite
def meeting_paths(draw):
    """Short paths that often meet, merge or replace each other, around midnight too."""
    chance, messages = draw(st.randoms(use_true_random=True)), []
    first = chance.choice([date(2026, 6, 1), date(2026, 10, 22)])
    start = chance.choice([480, 1420, 100])
    for n in range(chance.randint(3, 9)):
        hop = chance.randrange(4)
        leaves = start + 10 * hop + chance.choice([0, 0, 1])
        times = [divmod(minute, 1440) for minute in (leaves, leaves + chance.choice([9, 9, 9, -2]))]
        names = "ABCDE"[hop], chance.choice(["ABCDE"[hop + 1]] * 4 + ["X"])
        points = [
            at(name, f"{minute // 60:02}:{minute % 60:02}+{day}")
            for name, (day, minute) in zip(names, times, strict=True)
        ]
        traits = {
            "number": chance.choice([1, 1, 1, 300001, 7]),
            "bus": chance.choice([0, 0, 1]),
            "replaces": chance.choice([None, None, None, f"P{chance.randrange(9)}"]),
        }
        days = [first + timedelta(day) for day in chance.sample(range(6), chance.randint(1, 6))]
        messages.append(path(points, days, f"P{n}", line=1, **traits))
    steady = path("G 12:00, H 12:10", [first + timedelta(n) for n in range(6)], "STEADY", number=99)
    day = first + timedelta(chance.randrange(6))
    return [*messages, steady], day, day + timedelta(chance.randrange(3))


@seeded(80)
@given(meeting_paths())
def test_a_window_only_leaves_out_days_of_linked_paths(convert, case):
    messages, first, last = case
    options = {"format": "gtfs", "validate": False}
    whole = convert(*messages, **options).gtfs
    part = convert(*messages, from_date=first, to_date=last, **options).gtfs
    for key, trip in part.trips.items():
        assert trip | {"service_id": ""} == whole.trips[key] | {"service_id": ""}
        assert part.calls[key] == whole.calls[key]
    assert all(row in whole.tables["transfers"] for row in part.tables["transfers"])


@pytest.mark.parametrize(("bus", "links"), [(None, 1), (1, 0)])
def test_a_train_may_reverse_onto_another_line_but_no_bus_takes_it_back(convert, bus, links):
    result = convert(path("C 08:00, F 08:20"), path("F 08:25, X 08:35", core="ON", bus=bus))
    assert sum(bool(row["from_trip_id"]) for row in result.gtfs.tables["transfers"]) == links


@pytest.mark.parametrize(("leaves", "linked"), [("00:59", True), ("01:00", False)])
def test_the_longest_wait_holds_across_midnight(convert, leaves, linked):
    onward = path(f"B {leaves}, C 01:20", "2026-06-02", "2")
    result = convert(path("A 23:40, B 23:59", core="1"), onward)
    assert links(result) == [("1", "2", True)] * linked


def test_a_linked_journey_of_two_legs_is_in_the_block_whole(convert):
    two_legs = [at("A", "08:00", line=1), at("B", "08:10", line=2), at("C", "08:20")]
    result = convert(path(two_legs, core="1"), path("C 08:25, D 08:35", core="2"))
    assert result.gtfs.column("trips", "block_id") == ["0054_1_00_2026_1"] * 3


@pytest.mark.parametrize(("day", "offset"), [(MONDAY, ""), ("2026-05-31", "+1")])
def test_long_rides_outside_the_window_still_decide_the_handover_stops(convert, day, offset):
    def bus(core, start, end):
        return path(f"{start}{offset}, {end}{offset}", day, core, bus=1, number=305001)

    buses = bus("IN", "Q 05:00", "A 07:59"), bus("OUT", "B 08:11", "C 11:00")
    feed = convert(path(FIRST, WEEK), *buses, from_date="2026-06-05").gtfs
    stops = feed.column("stop_times", "stop_id")
    assert stops == ["CZ90001_train_handover", "CZ90002_train_handover"]


def test_a_bus_that_leaves_five_minutes_after_midnight_needs_no_handover_stop(convert):
    bus = path("B 00:05, C 00:20", "2026-06-02", "2", bus=1, number=305001)
    result = convert(path("A 23:40, B 23:59", core="1"), bus)
    assert links(result) == [("1", "2", False)]
    assert "CZ90002_train_handover" not in result.gtfs.stops


def test_a_bus_outside_the_window_is_linked_by_its_repaired_time(convert, write):
    """The bus seems to leave 61 minutes after the train has come, but its time is lowered."""
    bus = path("B 09:11, C 09:09, D 09:30", MONDAY, "BUS", bus=1, number=305001)
    rows = {"station_details.csv": "code,transfer_minutes\nCZ90002,60\n"}
    feed = convert(path(FIRST, WEEK), bus, from_date="2026-06-05", mappings=write(files=rows)).gtfs
    assert feed.column("stop_times", "stop_id")[-1] == "CZ90002_train_handover"
