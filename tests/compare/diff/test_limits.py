"""What `diff` counts as a change, at the edges that the manual states."""

import pytest

from tests.compare.conftest import JUNE, STEADY, TRAIN, reroute
from tests.compare.diff.test_diff import diff, told
from tests.support.messages import STATIONS_CSV, at, calls, cancellation, path, with_traits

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
