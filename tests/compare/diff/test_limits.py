"""What `diff` counts as a change, at the edges that the manual states."""

import pytest

from tests.compare.conftest import CALENDAR, JUNE, STEADY, TRAIN, reroute
from tests.compare.diff.test_diff import diff, told
from tests.support.messages import STATIONS_CSV, at, calls, cancellation, path, with_traits
from tests.support.packing import unzipped, zipped

DAY = "2026-06-03"
BEFORE, AFTER = calls("A 08:00, B 08:10/08:11"), calls("D 08:30/08:31, E 08:40")


@pytest.mark.parametrize("activity", ["0028", "0029"], ids=["drop-off", "pickup"])
def test_either_boarding_rule_is_a_change(feeds, activity):
    changed = reroute([*BEFORE, at("C", "08:20/08:21", activity), *AFTER])
    assert told(*feeds(changed)) == [("Os 5001", "other boarding rules at C", DAY)]


@pytest.mark.parametrize("number", [5001, None], ids=["numbered", "unnumbered"])
@pytest.mark.parametrize(
    ("times", "texts"),
    [
        ("A 16:00, B 16:10", ["retimed, 480 min later"]),
        ("A 16:01, B 16:11", ["cancelled", "added"]),
    ],
)
def test_a_train_may_move_by_eight_hours(feeds, number, times, texts):
    base = path("A 08:00, B 08:10", JUNE, number=number), STEADY
    moved = path(times, DAY, "MOVED", replaces="PATH1", number=number)
    assert [text for _, text, _ in told(*feeds(moved, base=base))] == texts


def test_a_train_of_that_number_in_the_other_direction_is_another_train(feeds):
    back = reroute("E 08:00, D 08:10, C 08:20, B 08:30, A 08:40")
    assert sorted(text for _, text, _ in told(*feeds(back))) == ["added", "cancelled"]


@pytest.mark.parametrize(
    ("times", "text", "seconds"),
    [
        ("08:19:30/08:21", "retimed, 0.5 min earlier", [-30, -30]),
        ("08:22/08:26", "retimed, 2 to 5 min later", [120, 300]),
        ("08:15/08:19", "retimed, 2 to 5 min earlier", [-300, -120]),
    ],
)
def test_a_retimed_call_with_its_least_and_most_seconds(feeds, times, text, seconds):
    (entry,) = diff(*feeds(reroute([*BEFORE, at("C", times), *AFTER])))["trains"]
    assert entry["text"] == text
    assert entry["changes"] == [{"kind": "retimed", "stations": ["C"], "seconds": seconds}]


def test_a_bus_that_is_a_train_again(feeds):
    points = [*BEFORE, *with_traits(calls("C 08:20/08:21"), bus=1), *AFTER]
    by_train, by_bus = feeds(reroute(points))
    assert told(by_bus, by_train) == [("Os 5001", "a train again C – D", DAY)]


def test_the_keys_of_an_entry(feeds):
    bus = path("B 10:00, C 10:10", "2026-06-20", "BUS", number=77, bus=1)
    answer = diff(*feeds(cancellation(DAY, section="DE"), bus), "--today", "2026-06-10")
    assert (answer["first_day"], answer["last_day"]) == ("2026-06-01", "2026-06-30")
    assert (answer["trains_changed"], answer["total"]) == (2, 2)
    assert {kind for kind, count in answer["summary"].items() if count} == {"added", "cut_short"}
    coming, past = answer["trains"]
    assert coming == {
        "train": "Os 77",
        "from": "B",
        "departure": "10:00",
        "to": "C",
        "bus": True,
        "text": "added",
        "changes": [{"kind": "added", "stations": ["B", "C"]}],
        "days": ["2026-06-20"],
        "ranges": "2026-06-20",
        "when": "2026-06-20",
    }
    assert (past["bus"], past["changes"]) == (
        False,
        [{"kind": "cut_short", "stations": ["D", "E"]}],
    )


def test_another_line_or_platform_is_no_change(convert):
    quick = {"format": "gtfs", "validate": False, "tracks": True}
    points = [*BEFORE, at("C", "08:20/08:21", track="7"), *AFTER]
    assert told(convert(TRAIN, **quick), convert(path(points, JUNE, line=1), **quick)) == []


@pytest.mark.parametrize(("second", "entries"), [("C 16:10, D 16:20", 1), ("C 16:11, D 16:21", 2)])
def test_trips_of_one_number_over_eight_hours_apart_are_two_runs(feeds, second, entries):
    base = path("A 08:00, B 08:10", JUNE, line=1), path(second, JUNE, "REST", line=1), STEADY
    assert len(told(*feeds(cancellation(DAY), cancellation(DAY, "REST"), base=base))) == entries


@pytest.mark.parametrize(
    ("east", "texts"), [(0.0005, []), (0.002, ["skips C; also calls at Céčko"])]
)
def test_a_station_that_stays_where_it_is_is_the_same_station(
    convert, write, tmp_path, east, texts
):
    (moved := tmp_path / "moved.csv").write_text(
        STATIONS_CSV.replace("15.28", f"{15.28 + east:.4f}")
    )
    tables = {
        "station_details.csv": "code,stop_id\n90003,U3",
        "station_names.csv": "code,name\n90003,Céčko",
    }
    new = convert(TRAIN, mappings=write(files=tables), stations=[moved])
    assert [text for _, text, _ in told(convert(TRAIN), new)] == texts


@pytest.mark.parametrize(
    ("number", "kinds"), [(5001, {"cut_short", "extended"}), (None, {"cancelled", "added"})]
)
def test_one_shared_station_is_enough_only_for_a_train_with_a_number(feeds, number, kinds):
    base = path("A 08:00, B 08:10", JUNE, number=number, line=1), STEADY
    moved = path("B 08:10, C 08:20", DAY, "MOVED", replaces="PATH1", number=number, line=1)
    summary = diff(*feeds(moved, base=base))["summary"]
    assert {kind for kind, count in summary.items() if count} == kinds


def test_two_shared_stations_are_enough_for_any(feeds):
    base = path("A 08:00, B 08:10, C 08:20", JUNE, number=None, line=1), STEADY
    short = path("A 08:00, B 08:10", DAY, "SHORT", replaces="PATH1", number=None, line=1)
    assert [text for _, text, _ in told(*feeds(short, base=base))] == [
        "cut short, not running B – C"
    ]


def test_a_trip_without_a_number_is_first_sought_among_those_with_its_stations(foreign):
    old = foreign(("1", "", "A 08:00, B 08:10, C 08:20"), ("1", "", "A 08:20, B 08:30"))
    new = foreign(("1", "", "A 08:15, B 08:25, C 08:35"), ("1", "", "A 08:05, B 08:15"))
    assert sorted(text for _, text, _ in told(old, new)) == [
        "retimed, 15 min earlier",
        "retimed, 15 min later",
    ]


def test_a_move_to_both_sides_of_the_plan(feeds):
    changed = reroute([*BEFORE, at("C", "08:19/08:24"), *AFTER])
    assert told(*feeds(changed))[0][1] == "retimed, 1 min earlier to 3 min later"


@pytest.mark.parametrize(("start", "entries"), [("16:10", 1), ("16:11", 2)])
def test_trips_of_one_number_are_one_run_across_a_break_of_eight_hours(foreign, start, entries):
    steady = "9", "9", "X 12:00, Y 12:10"
    old = foreign(steady, ("1", "7", "A 08:00, B 08:10"), ("2", "7", f"B {start}, C 17:00"))
    assert len(told(old, foreign(steady))) == entries


@pytest.mark.parametrize("ending", ["\r", "\r\n"])
def test_any_line_ending_is_read(feeds, edited, ending):
    old, new = feeds(cancellation(DAY))
    saved = edited(new, lambda name, text: text.replace("\n", ending))
    assert told(old, saved) == [("Os 5001", "cancelled", DAY)]


def test_a_transfer_to_a_trip_that_the_feed_lacks_is_passed_over(feeds, edited):
    points = [*BEFORE, *with_traits(calls("C 08:20/08:21"), bus=1), *AFTER]
    old, new = feeds(reroute(points))
    spoilt = edited(
        new, lambda name, text: text.replace("_2026_2", "_gone") if "transfers" in name else text
    )
    assert told(old, spoilt) == [("Os 5001", "replaced by a bus C – D", DAY)]


def test_a_trip_with_a_single_call_carries_nobody_and_is_no_change(foreign):
    steady = "9", "9", "X 12:00, Y 12:10"
    assert told(foreign(steady), foreign(steady, ("1", "7", "X 08:00"))) == []


def test_what_a_mac_adds_to_a_zip_is_passed_over(feeds, tmp_path):
    old, new = feeds(cancellation(DAY))
    files = {f"a/long/folder/{name}": data for name, data in unzipped(new.gtfs.path).items()}
    (tmp_path / "mac.zip").write_bytes(zipped(files | {"__MACOSX/trips.txt": b"\0"}))
    assert told(old, tmp_path / "mac.zip") == [("Os 5001", "cancelled", DAY)]


def test_trips_of_one_number_on_two_routes_are_one_train_if_they_share_two_stations(foreign):
    steady = "9", "9", "X 12:00, Y 12:10"
    old = foreign(steady, ("1", "7", "A 08:00, B 08:10, C 08:20"))
    new = foreign(steady, ("2", "7", "A 08:05, B 08:15, D 08:25"))
    assert len(told(old, new)) == 1


@pytest.mark.parametrize(("east", "same"), [(0.00068, True), (0.00072, False)])
def test_a_station_may_move_by_fifty_metres_and_is_the_nearest_that_has_gone(foreign, east, same):
    """A ten-thousandth of a degree is 7.2 m here."""
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,A,49,15\n"
    old = foreign(
        ("1", "7", "A 08:00, B 08:10"), stops=f"{stops}B,B,50,15\nUnused,Unused,50,14.99999"
    )
    new = foreign(("1", "7", "A 08:00, Z 08:10"), stops=f"{stops}Z,Z,50,{15 + east}")
    assert (told(old, new) == []) == same


def test_of_two_stations_with_one_name_each_keeps_its_id(foreign):
    stops = "stop_id,stop_name\nA,Lhota\nB,Lhota\nC,Ves"
    old, new = (foreign(("1", "7", f"{start} 08:00, C 08:10"), stops=stops) for start in "AB")
    assert [text for _, text, _ in told(old, new)] == [
        "cut short, not running Lhota – Ves; extended Lhota – Ves"
    ]


def test_a_gap_between_two_calls_that_stay_is_a_lost_section(feeds):
    parts = reroute("A 08:00, X 08:15"), path("D 08:31, E 08:40", DAY, "REST")
    ((_, text, _),) = told(*feeds(*parts))
    assert text == "cut short, not running A – D; also calls at X"


def test_a_bus_over_a_way_that_was_partly_one_still_replaces_a_train(feeds):
    base = path([at("A", "08:00", bus=1), at("B", "08:10"), at("C", "08:20")], JUNE), STEADY
    (entry,) = diff(*feeds(reroute("A 08:00, C 08:20", bus=1), base=base))["trains"]
    assert (entry["text"], entry["bus"]) == ("replaced by a bus A – C; skips B", False)


def test_a_run_has_the_name_of_its_train_and_not_of_its_bus(feeds):
    bus = path("A 07:40, B 08:05", JUNE, "BUS", number=305001, bus=1)
    base = bus, path("B 08:10, C 08:20", JUNE), STEADY
    assert told(*feeds(cancellation(DAY), cancellation(DAY, "BUS"), base=base)) == [
        ("Os 5001", "cancelled", DAY)
    ]


def test_a_new_number_holds_only_on_the_days_when_the_old_one_is_gone(feeds):
    twin = path("A 08:00, B 08:10", "2026-06-03..2026-06-04", "TWIN", number=6001)
    base = path("A 08:00, B 08:10", JUNE), STEADY
    assert told(*feeds(cancellation("2026-06-02..2026-06-03"), twin, base=base)) == [
        ("Os 5001", "cancelled", "2026-06-02"),
        ("Os 5001", "runs as Os 6001", DAY),
        ("Os 6001", "added", "2026-06-04"),
    ]


def test_equal_trips_on_different_days_are_one_train(foreign):
    """One feed has a trip for the year, and the other has one for each half, but for a day."""
    way = "A 08:00, B 08:10"
    halves = foreign(
        ("1", "7", way),
        ("1", "8", way),
        trips="trip_id,route_id,service_id,trip_short_name\n1-7,1,first,7\n1-8,1,second,7",
        calendar=f"{CALENDAR}\nfirst,1,1,1,1,1,1,1,20260101,20260629"
        "\nsecond,1,1,1,1,1,1,1,20260701,20261231",
    )
    assert told(foreign(("1", "7", way)), halves) == [("7", "cancelled", "2026-06-30")]


@pytest.mark.parametrize(
    ("others", "entries"),
    [
        (["C 09:00, D 09:10"], 1),
        (["D 07:00, A 07:10"], 1),
        (["B 09:00, D 09:10"], 2),
        (["A 09:00, D 09:10, C 09:20"], 1),
        (["D 09:00, E 09:10"], 2),
    ],
    ids=["goes on", "comes before", "one station", "two stations", "nothing"],
)
def test_what_makes_one_train_of_trips_of_one_number_on_other_routes(foreign, others, entries):
    steady = "9", "9", "X 12:00, Y 12:10"
    trips = [(str(n), "7", way) for n, way in enumerate(["A 08:00, B 08:10, C 08:20", *others])]
    assert len(told(foreign(steady, *trips), foreign(steady))) == entries


def test_a_train_with_a_gap_is_one_through_the_trip_that_it_replaces(foreign):
    old = foreign(("1", "7", "A 08:00, B 08:10, C 08:20, D 08:30"))
    new = foreign(("2", "7", "A 08:00, B 08:10"), ("3", "7", "C 08:20, D 08:30"))
    assert [text for _, text, _ in told(old, new)] == ["cut short, not running B – C"]


@pytest.mark.parametrize(
    ("ways", "runs"),
    [
        (["A 08:00, B 08:10", "C 08:05, D 08:15", "B 08:20, E 08:30"], {"AE", "CD"}),
        (["A 08:00, B 08:10", "C 08:05, D 08:15", "F 08:20, E 08:30"], {"AB", "CE"}),
        (["A 08:00, B 08:10", "B 08:15, C 08:20", "C 08:25, A 08:30"], {"AC", "CA"}),
    ],
    ids=["where it ended", "the latest", "doubling back"],
)
def test_which_run_a_trip_goes_on_from(foreign, ways, runs):
    steady = "9", "9", "X 12:00, Y 12:10"
    old = foreign(steady, *(("1", f"{n}00007", way) for n, way in enumerate(ways, 1)))
    assert {run["from"] + run["to"] for run in diff(old, foreign(steady))["trains"]} == runs


@pytest.mark.parametrize(
    ("way", "texts"),
    [("A 08:00, B 08:10, C 17:00", 1), ("A 08:00, B 17:00, C 17:10", 2)],
)
def test_a_move_is_measured_at_the_middle_one_of_the_shared_stations(foreign, way, texts):
    old = foreign(("1", "7", "A 08:00, B 08:10, C 08:20"))
    assert len(told(old, foreign(("1", "7", way)))) == texts


def test_a_run_that_shares_two_stations_wins_over_a_nearer_one_that_shares_one(foreign):
    old = foreign(("1", "7", "A 08:00, B 08:10"))
    new = foreign(("1", "7", "C 07:50, A 08:00"), ("1", "100007", "A 17:00, D 17:10"))
    assert sorted(text for _, text, _ in told(old, new)) == [
        "added",
        "cut short, not running A – B; extended C – A",
    ]
    new = foreign(("1", "7", "C 07:50, B 08:10"), ("1", "100007", "A 09:00, B 09:10"))
    assert sorted(text for _, text, _ in told(old, new)) == ["added", "retimed, 60 min later"]


def test_the_entries_of_one_day_come_in_the_order_of_their_departures(foreign):
    steady = "9", "9", "X 12:00, Y 12:10"
    old = foreign(steady, ("1", "1", "A 10:00, B 10:10"), ("1", "2", "A 08:00, B 11:00"))
    assert [name for name, _, _ in told(old, foreign(steady))] == ["2", "1"]
    assert diff(old, foreign(steady))["trains"][0]["when"] == "2026-01-01 to 2026-12-31"


@pytest.mark.parametrize(
    ("time", "text"),
    [("08:10:01", "0 min later"), ("08:10:20", "0.3 min later"), ("08:09:59", "0 min earlier")],
)
def test_seconds_are_told_in_tenths_of_a_minute(foreign, time, text):
    old, new = (foreign(("1", "7", f"A 08:00, B {end}")) for end in ("08:10", time))
    assert told(old, new)[0][1] == f"retimed, {text}"
