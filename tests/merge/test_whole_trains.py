"""What another feed's train has beyond ours stays, and passengers stay seated."""

import json

import pytest

from tests.merge.conftest import WEEK, region
from tests.support.messages import at, cancellation, path
from tests.support.routing import Planner
from tests.support.running import command

TRAIN = path("B 08:10, C 08:20, D 08:30", WEEK)
LONGER = "a 08:00, b 08:08/08:10, c 08:20, d 08:30/08:32, e 08:40"
# Our feed ends at A, from where the train leaves for Dresden.
FOR_ABROAD = path(
    [at("B", "08:10"), at("A", "08:20/08:25"), at("Q", "08:30", "")],
    WEEK,
    destination=("Dresden Hbf", "DE99999"),
)


def test_both_ends_stay_and_are_linked(merge):
    feed = merge([TRAIN], region(("1", LONGER)))
    assert feed.on("2026-06-01") == [
        "Stop a 08:00, B 08:08",
        "B 08:10, C 08:20, D 08:30",
        "D 08:32, Stop e 08:40",
    ]
    assert feed.links == {("1", "PATH1_1"), ("PATH1_1", "1_after")}
    assert [call["stop_sequence"] for call in feed.calls["1_after"]] == ["4", "5"]


def test_the_whole_trip_keeps_its_id_and_its_days_outside_our_feed(merge):
    feed = merge([TRAIN], region(("1", LONGER, "", "2026-06-06..2026-06-08")))
    assert (len(feed.calls["1"]), feed.days(feed.trips["1"])) == (5, ["2026-06-08"])
    for part in "1_before", "1_after":
        assert feed.days(feed.trips[part]) == ["2026-06-06", "2026-06-07"]


def test_a_train_that_does_not_reach_the_junction_in_time_is_not_linked(merge):
    changes = [
        cancellation("2026-06-02", section="CD"),
        path("B 08:10, C 08:30, D 08:50", "2026-06-03", "LATE", replaces="PATH1"),
        path("B 08:00, C 08:10, D 08:20", "2026-06-04", "EARLY", replaces="PATH1"),
    ]
    feed = merge([TRAIN, *changes], region(("1", "c 08:20, d 08:30/08:32, e 08:40")))
    assert feed.links == {("PATH1_1", "1"), ("EARLY_1", "1")}
    assert feed.on("2026-06-02") == ["B 08:10, C 08:20", "D 08:32, Stop e 08:40"]


def test_nobody_stays_seated_from_a_bus(merge):
    by_bus = path([at("B", "08:10"), at("C", "08:18/08:20", bus=1), at("D", "08:30")], WEEK)
    feed = merge([by_bus], region(("1", "c 08:20, d 08:30/08:32, e 08:40")))
    assert ("PATH1_2", "1", "1") in feed.transfers("from_trip_id", "to_trip_id", "transfer_type")


def test_where_the_times_at_the_junction_cross_ours_are_right(merge):
    feed = merge([TRAIN], region(("1", "a 08:00, b 08:13, c 08:20, d 08:27, e 08:40")))
    assert feed.on("2026-06-01")[::2] == ["Stop a 08:00, B 08:10", "D 08:30, Stop e 08:40"]
    assert len(feed.links) == 2


def test_a_link_is_not_lost_to_a_boarding_rule(merge):
    points = [at("B", "08:10"), at("A", "08:20/08:25", "0028"), at("Q", "08:30", "")]
    files = region(("1", "b 08:10, a 08:20/08:25, p 08:50"))
    head, *rows = files["stop_times.txt"].split()
    files["stop_times.txt"] = "\n".join([f"{head},pickup_type", *(f"{row},1" for row in rows)])
    feed = merge([path(points, WEEK, destination=("Dresden", "DE99999"))], files)
    assert [call["pickup_type"] for call in feed.calls["1"]] == ["0", "1"]
    assert feed.calls["0054_PATH1_00_2026_1"][-1]["drop_off_type"] == "0"


@pytest.mark.parametrize(
    ("calls", "number", "name", "linked"),
    [
        ("a 08:25, p 09:00", "5001", "Pirna", True),
        ("a 08:27, p 09:00", "170", "Dresden Hauptbahnhof", True),
        ("a 08:31, p 09:00", "170", "Dresden Hauptbahnhof", False),
        ("a 08:25, p 09:00", "170", "Pirna", False),
        ("a 08:25, b 09:00", "5001", "Pirna", False),
    ],
)
def test_a_trip_that_only_starts_where_ours_ends(merge, calls, number, name, linked):
    files = region(("1", calls, number, "2026-06-01..2026-06-30"))
    feed = merge([FOR_ABROAD], files | {"stops.txt": files["stops.txt"].replace("Stop p", name)})
    assert feed.links == ({("PATH1_1", "1")} if linked else set())
    assert len(feed.days(feed.trips["1"])) == 30


def test_a_trip_that_only_ends_where_ours_starts(merge):
    theirs = region(("1", "p 07:00, b 08:00", "5001"), ("2", "q 07:30, b 08:09", "7"))
    assert merge([TRAIN], theirs).links == {("1", "PATH1_1")}


def test_the_train_leaves_the_junction_once(merge):
    feed = merge([FOR_ABROAD], region(("1", "b 08:10, a 08:20/08:25, p 09:00")))
    board = command(
        "departures", feed.path, "--station", "CZ90001", "--date", "2026-06-01", "--json"
    )
    assert [row["trip_id"] for row in json.loads(board.stdout)["departures"]] == ["1"]


def test_a_second_feed_does_not_double_the_part_of_the_first(merge):
    first = region(("1", "c 08:20, d 08:30/08:32, e 08:40"))
    second = region(("2", "d 08:32, e 08:40/08:42, f 08:50"))
    feed = merge([TRAIN], first, second)
    assert feed.on("2026-06-01")[1:] == ["D 08:32, Stop e 08:40", "Stop e 08:42, Stop f 08:50"]
    assert feed.links == {("PATH1_1", "1"), ("1", "2")}


def test_motis_keeps_passengers_seated_at_both_junctions(merge):
    files = region(("1", LONGER))
    head, *rows = files["stops.txt"].splitlines()
    stations = [f"U{row},1," for row in rows] + [f"{row},0,U{row[0]}" for row in rows]
    stops = "\n".join([f"{head},location_type,parent_station", *stations])
    planner = Planner(merge([TRAIN], files | {"stops.txt": stops}).path, "2026-06-01", "2026-06-02")
    assert planner.earliest("Ua", "Ue", "2026-06-01 07:00") == ("2026-06-01 08:40", 0)
