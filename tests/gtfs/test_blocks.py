"""Blocks and links where trains share a number, and on the night when the clocks change."""

from tests.support.messages import path


def test_two_ways_on_that_never_run_on_one_day_share_the_block(convert):
    result = convert(
        path("A 08:00, B 08:10", "2026-06-01..2026-06-02", "1"),
        path("B 08:10, C 08:20", "2026-06-01", "2"),
        path("B 08:12, X 08:25", "2026-06-02", "3"),
    )
    assert result.gtfs.column("trips", "block_id") == ["0054_1_00_2026_1"] * 3


def test_a_train_before_midnight_goes_on_as_the_copy_of_the_next_day(convert):
    first = path("A 23:30, B 23:55", "2026-10-23..2026-10-24", "1")
    feed = convert(first, path("B 00:05, C 00:20", "2026-10-24..2026-10-25", "2")).gtfs
    assert {(row["from_trip_id"], row["to_trip_id"]) for row in feed.tables["transfers"]} == {
        ("0054_1_00_2026_1", f"0054_2_00_2026_1{ending}") for ending in ("", "_20261025")
    }


def test_a_link_that_holds_only_on_that_night_names_only_the_copies(convert):
    night = "2026-03-29"
    feed = convert(path("A 01:00, B 01:10", night), path("B 01:20, C 01:30", night, "REST")).gtfs
    (row,) = feed.tables["transfers"]
    assert {row["from_trip_id"], row["to_trip_id"]} == feed.trips.keys()


def test_a_copy_goes_on_as_an_ordinary_trip_of_the_next_day_in_no_block(convert):
    first = path("A 02:30, X 12:00, B 23:55", "2026-10-25", "1")
    feed = convert(first, path("B 00:05, C 00:20", "2026-10-26", "2")).gtfs
    assert (len(feed.tables["transfers"]), feed.column("trips", "block_id")) == (1, ["", ""])


def test_three_paths_in_turn_are_one_block(convert):
    ways = "A 08:00, B 08:10", "B 08:10, C 08:20", "C 08:20, D 08:30"
    for cores in "123", "321", "213":
        result = convert(*(path(way, core=core) for way, core in zip(ways, cores, strict=True)))
        assert result.gtfs.column("trips", "block_id") == [f"0054_{cores[0]}_00_2026_1"] * 3


def test_two_trips_that_run_at_once_never_share_a_block(convert):
    """The first path goes on as the second on Monday, and as the third on Tuesday. On Wednesday
    those two both run without it."""
    result = convert(
        path("A 08:00, B 08:10", "2026-06-01..2026-06-02", "1"),
        path("B 08:10, C 08:20", "2026-06-01 2026-06-03", "2"),
        path("B 08:12, X 08:25", "2026-06-02..2026-06-03", "3"),
    )
    assert len(result.gtfs.tables["transfers"]) == 2
    assert sorted(result.gtfs.column("trips", "block_id")) == ["", *["0054_1_00_2026_1"] * 2]
