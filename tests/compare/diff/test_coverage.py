"""Which days a feed covers, and that a window only cuts the answer."""

import re

import pytest

from tests.compare.conftest import JUNE, STEADY, TRAIN
from tests.compare.diff.test_diff import diff, told
from tests.support.messages import cancellation, path
from tests.support.running import command

WEEKENDS = path(days="2026-06-06..2026-06-07 2026-06-13..2026-06-14 2026-06-20..2026-06-21")
OVER_MIDNIGHT = (
    STEADY,
    path("A 23:30, B 23:55", JUNE, "FIRST"),
    path("B 00:05, C 00:30", "2026-06-02..2026-07-01", "SECOND"),
)


def as_another_producers(_, text):
    return re.sub(r"\d{8}T\d{6}-\w+", "v1", text)


def period(result):
    (row,) = result.gtfs.tables["feed_info"]
    return row["feed_start_date"], row["feed_end_date"]


@pytest.mark.parametrize(
    ("days", "window"),
    [
        ("2026-06-13, 2026-06-14", {"from_date": "2026-06-10"}),
        ("2026-06-13, 2026-06-14", {"to_date": "2026-06-16"}),
        ("2026-06-06, 2026-06-07", {}),
        ("2026-06-20, 2026-06-21", {}),
    ],
)
def test_a_seldom_train_is_cancelled_on_the_first_or_last_days_of_its_feed(feeds, days, window):
    both = feeds(cancellation(days.replace(",", "")), base=[WEEKENDS], **window)
    assert told(*both) == [("Os 5001", "cancelled", days)]


def test_a_closure_that_leaves_few_trains_is_no_lack_of_coverage(feeds):
    trains = [path(days=JUNE, core=f"P{n}", number=n) for n in range(1, 13)]
    closure = [cancellation("2026-06-01..2026-06-03", f"P{n}") for n in range(2, 13)]
    assert diff(*feeds(*closure, base=trains))["summary"]["cancelled"] == 11


def test_the_feed_states_the_days_that_it_was_made_for(convert):
    others = path(days=JUNE, core="OTHER", number=7, operator="3189")
    assert period(convert(WEEKENDS, others, operators=["1154"])) == ("20260601", "20260630")
    assert period(convert(WEEKENDS, from_date="2026-06-02", to_date="2026-06-16")) == (
        "20260602",
        "20260616",
    )
    # The input has nothing of the timetable year before, so the feed cannot speak for it.
    assert period(convert(WEEKENDS, from_date="2025-11-01"))[0] == "20251214"


def test_another_producers_dates_are_trusted_only_as_far_as_it_has_trains(feeds, edited):
    old, new = feeds(cancellation("2026-06-06..2026-06-07"), base=[WEEKENDS])
    foreign = edited(new, as_another_producers)
    assert told(old, foreign) == []


def test_last_days_with_few_trains_in_both_feeds_are_compared(feeds, edited):
    trains = [path(days="2026-06-01..2026-06-20", core=f"P{n}", number=n) for n in range(1, 13)]
    both = feeds(cancellation("2026-06-25"), base=[*trains, path(days=JUNE)])
    foreign = [edited(feed, as_another_producers) for feed in both]
    assert told(*foreign) == [("Os 5001", "cancelled", "2026-06-25")]


def test_a_night_train_on_the_eve_of_a_year_does_not_cover_that_day(convert):
    def year(days, year):
        return [path(days=days, core=f"P{n}", number=n, year=year) for n in range(1, 13)]

    later = [
        *year("2026-12-13..2026-12-20", 2027),
        path("A 23:00, B 23:30", "2026-12-12", "EVE", number=99, year=2027),
    ]
    old, new = convert(*year("2026-12-01..2026-12-12", 2026), *later), convert(*later)
    assert (period(new)[0], told(old, new)) == ("20261212", [])


def test_departures_knows_a_covered_day_without_trains(convert):
    feed = convert(WEEKENDS, from_date="2026-06-10").folder
    warnings = [
        command("departures", feed, "--station", "A", "--date", f"2026-06-{day}").stderr
        for day in ("11", "09")
    ]
    assert warnings[0] == "" and "covers 2026-06-10 to 2026-06-21 only" in warnings[1]


@pytest.mark.parametrize(("day", "found"), [("2026-06-16", 1), ("2026-06-17", 0)])
def test_a_window_has_the_change_of_a_train_that_runs_on_after_midnight(feeds, day, found):
    both = feeds(cancellation("2026-06-17", "SECOND"), base=OVER_MIDNIGHT)
    assert (
        told(*both, "--from", day, "--to", day)
        == [("Os 5001", "cut short, not running B – C", day)] * found
    )


@pytest.mark.parametrize("window", [{"from_date": "2026-06-09"}, {"to_date": "2026-06-27"}])
def test_the_edge_of_a_feed_cuts_no_train_short(feeds, window):
    both = feeds(
        cancellation("2026-06-25", "FIRST"),
        base=(TRAIN.replace("5001", "3"), *OVER_MIDNIGHT),
        **window,
    )
    assert told(*both) == [("Os 5001", "cut short, not running A – B", "2026-06-25")]


def test_a_fault_in_another_producers_feed_info_is_only_a_warning(foreign):
    feed = foreign(("1", "", "A 08:00, B 08:10"))
    (feed / "feed_info.txt").write_text("feed_publisher_name,feed_start_date\nKraj,start_date")
    board = "departures", feed, "--station", "A", "--date", "2026-06-01"
    for run in command("diff", feed, feed), command(*board):
        assert run.exit_code == 0
        assert "impossible feed_start_date 'start_date', so that table is not used" in run.stderr
