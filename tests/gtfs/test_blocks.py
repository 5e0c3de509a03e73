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
