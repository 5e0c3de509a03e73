"""Each row of transfers.txt, and the blocks."""

import pytest

from tests.support.messages import STATIONS_CSV, at, path

TRAIN, HANDOVER, BUS = (f"CZ90002_{kind}" for kind in ("train", "train_handover", "bus"))
FIRST, SECOND = "0054_PATH1_00_2026_1", "0054_PATH1_00_2026_2"


@pytest.fixture
def feed(convert, write):
    def feed(*messages, minutes="", **options):
        tables = write(files={"station_details.csv": f"code,transfer_minutes\nCZ90002,{minutes}"})
        return convert(*messages, mappings=tables, format="gtfs", validate=False, **options).gtfs

    return feed


def rows(feed):
    return {tuple(row.values()) for row in feed.tables["transfers"]}


def seconds(feed):
    return {(row[0], row[1]): int(row[5]) for row in rows(feed) if row[4] == "2"}


def with_bus(leaves):
    return path([at("A", "08:00"), at("B", f"08:10/{leaves}", bus=1), at("C", "08:40")])


def test_the_legs_of_a_train_are_one_block_and_passengers_stay_seated(feed):
    found = feed(path([at("A", "08:00", line=1), at("B", "08:10", line=2), at("C", "08:20")]))
    assert rows(found) == {(TRAIN, TRAIN, FIRST, SECOND, "4", "")}
    assert found.column("trips", "block_id") == [FIRST, FIRST]


def test_a_bus_waits_for_its_train_and_is_in_no_block(feed):
    found = feed(with_bus("08:12"))
    assert rows(found) == {(TRAIN, BUS, FIRST, SECOND, "1", ""), (TRAIN, BUS, "", "", "2", "120")}
    assert found.column("trips", "block_id") == ["", ""]


def test_the_way_from_train_to_bus_takes_the_stations_time(feed):
    assert seconds(feed(with_bus("08:20"), minutes=5)) == {
        (start, end): 300 for start in (TRAIN, BUS) for end in (TRAIN, BUS)
    }


@pytest.mark.parametrize(("leaves", "minutes"), [("08:11", ""), ("08:14", 5)])
def test_a_transfer_at_a_handover_stop_takes_no_time(feed, leaves, minutes):
    found = seconds(feed(with_bus(leaves), minutes=minutes))
    assert {pair for pair in found if not found[pair]} == {
        (HANDOVER, BUS),
        (HANDOVER, HANDOVER),
        (BUS, BUS),
    }


def test_a_walk_between_two_stations(feed, tmp_path):
    """Z is 287 m from B, which takes six minutes at 55 m a minute."""
    (stations := tmp_path / "near.csv").write_text(f"{STATIONS_CSV}CZ99999,Z,50.0,15.214\n")
    other = path([at("Z", "09:00", code="CZ99999"), at("D", "09:10")], core="OTHER", number=3)
    found = seconds(feed(path(), other, stations=[stations]))
    assert found == {(TRAIN, "CZ99999_train"): 360, ("CZ99999_train", TRAIN): 360}


def test_a_train_that_goes_on_after_midnight_is_linked_but_in_no_block(feed):
    later = path("B 00:05, C 00:15", "2026-06-02", "LATER")
    found = feed(path("A 23:45, B 23:55"), later)
    assert rows(found) == {(TRAIN, TRAIN, FIRST, "0054_LATER_00_2026_1", "4", "")}
    assert found.column("trips", "block_id") == ["", ""]


def test_linked_paths_are_one_block_even_with_no_time_between_them(feed):
    found = feed(path("A 08:00, B 08:10"), path("B 08:10, C 08:20", core="REST"))
    assert found.column("trips", "block_id") == [FIRST, FIRST]


def test_linked_paths_keep_their_link_on_the_night_when_the_clocks_change(feed):
    days = "2026-03-28..2026-03-30"
    found = feed(path("A 01:00, B 01:10", days), path("B 01:20, C 01:30", days, "REST"))
    pairs = [(FIRST + end, f"0054_REST_00_2026_1{end}") for end in ("", "_20260329")]
    assert rows(found) == {(TRAIN, TRAIN, *pair, "4", "") for pair in pairs}
    assert {key: trip["block_id"] for key, trip in found.trips.items()} == {
        trip: first for first, second in pairs for trip in (first, second)
    }


@pytest.mark.parametrize(("cell", "expected"), [("", [240]), ("6", [360]), ("-", [])])
def test_a_large_station_has_four_minutes_unless_the_user_says_otherwise(
    convert, write, cell, expected
):
    points = [at("Praha", "08:00", code="CZ57076"), at("Velim", "08:40", code="CZ53126")]
    tables = write(files={"station_details.csv": f"code,transfer_minutes\nCZ57076,{cell}"})
    result = convert(path(points), mappings=tables)
    assert list(seconds(result.gtfs).values()) == expected
    assert result.netex.find("//n:DefaultDuration/text()") == [f"PT{n}S" for n in expected]
    assert "unknown_code" not in result.counts
