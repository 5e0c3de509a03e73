"""Each train once: which trips of another feed give way to ours."""

import pytest

from tests.merge.conftest import WEEK, region
from tests.support.messages import at, cancellation, path

TRAIN = path("A 08:00, B 08:10, C 08:20, D 08:30", WEEK)
OURS = "A 08:00, B 08:10, C 08:20, D 08:30"


def pairs(feed):
    return {(p["trip_id"], p["our_trip_id"].split("_")[1]) for p in feed.account["trip_pairs"]}


def test_our_cancellation_takes_effect_and_the_days_outside_our_feed_stay(merge):
    theirs = region(("1", "b 08:10, c 08:20", "", "2026-05-31..2026-06-08"))
    feed = merge([TRAIN, cancellation("2026-06-03")], theirs)
    assert [feed.on(f"2026-06-0{day}") for day in (1, 3, 7)] == [[OURS], [], [OURS]]
    assert feed.days(feed.trips["1"]) == ["2026-05-31", "2026-06-08"]
    assert (feed.ids("replaced"), pairs(feed)) == (["1"], {("1", "PATH1")})


@pytest.mark.parametrize(
    ("calls", "number", "days", "replaced"),
    [
        ("b 08:15, c 08:25", "", WEEK, True),
        ("b 08:05, c 08:15", "94260", WEEK, True),
        ("b 08:16, c 08:26", "", WEEK, False),
        ("b 09:10, c 09:20", "Os 5001", WEEK, True),
        ("b 09:11, c 09:21", "Os 5001", WEEK, False),
        ("a 08:15, b 08:25, c 08:35, d 08:45", "", WEEK, True),
        ("a 08:16, b 08:25, c 08:35, d 08:45", "", WEEK, False),
        ("a 08:15, b 08:25, c 08:35", "", WEEK, False),
        ("c 08:15, b 08:15", "Os 5001", WEEK, False),
        ("e 08:10, f 08:20", "Os 5001", WEEK, False),
        ("x 08:05, b 08:10, f 08:20", "Os 5001", WEEK, False),
        ("b 08:10, c 08:20", "Os 5001", "2026-06-03", False),
    ],
)
def test_places_order_times_and_a_common_day_tell_a_train(merge, calls, number, days, replaced):
    feed = merge([TRAIN, cancellation("2026-06-03")], region(("1", calls, number, days)))
    assert ("1" not in feed.trips) == replaced
    assert feed.ids("unmatched") == ([] if replaced else ["1"])


def test_a_bus_never_gives_way(merge):
    assert "bus" in merge([TRAIN], region(("bus", "b 08:10, c 08:20"))).trips


def test_a_trip_for_one_period_of_a_train_gives_way_where_ours_is_cancelled(merge):
    periods = [(key, "b 08:10, c 08:20", "Os 1", f"2026-06-0{key}") for key in "23"]
    assert merge([TRAIN, cancellation("2026-06-03")], region(*periods)).on("2026-06-03") == []


def test_a_train_that_we_lack_stays_a_few_minutes_behind_one_that_we_have(merge):
    feed = merge([TRAIN], region(("1", "b 08:13, c 08:23"), ("2", "b 08:10, c 08:20")))
    assert (feed.ids("replaced"), feed.ids("unmatched")) == (["2"], ["1"])


def test_of_two_trains_a_few_minutes_apart_each_finds_its_own(merge):
    behind = path("A 08:04, B 08:14, C 08:24", WEEK, "BEHIND", number=3)
    theirs = region(("1", "b 08:13, c 08:23"), ("2", "b 08:11, c 08:21"))
    assert pairs(merge([TRAIN, behind], theirs)) == {("1", "BEHIND"), ("2", "PATH1")}


@pytest.mark.parametrize(("number", "found"), [("", set()), ("3", {("1", "PORTION")})])
def test_of_two_coupled_portions_only_a_number_can_choose(merge, number, found):
    portion = path("A 08:00, B 08:10, C 08:20, X 08:40", WEEK, "PORTION", number=3)
    feed = merge([TRAIN, portion], region(("1", "a 08:00, b 08:10", number)))
    assert pairs(feed) == found
    assert [entry["reason"] for entry in feed.account["unmatched"]] == ["ambiguous"] * (not found)


def test_two_of_their_portions_that_run_coupled_as_one_of_our_trains(merge):
    theirs = region(("1", "a 08:00, b 08:10, c 08:20, d 08:30"), ("2", "a 08:00, b 08:10, x 08:40"))
    assert merge([TRAIN], theirs).on("2026-06-01") == [OURS, "Stop b 08:10, Stop x 08:40"]


def test_a_train_is_matched_across_its_legs(merge):
    points = [at(name, f"08:{n}0", line=1 + (n > 1)) for n, name in enumerate("ABCD")]
    feed = merge([path(points, WEEK)], region(("1", "a 08:00, b 08:10, d 08:30")))
    assert feed.ids("replaced") == ["1"] and len(feed.account["trip_pairs"]) == 2


def test_their_trip_starts_after_midnight_and_ours_on_the_day_before(merge):
    """Our feed lacks the train that leaves on 31 May, so theirs must stay on 1 June."""
    night = path("A 23:50, B 00:01+1, C 00:10+1", WEEK)
    feed = merge([night], region(("1", "b 00:01, c 00:10", "", "2026-06-01..2026-06-09")))
    assert feed.days(feed.trips["1"]) == ["2026-06-01", "2026-06-09"]


def test_a_train_with_frequencies_is_left_as_it_is(merge):
    frequencies = "trip_id,start_time,end_time,headway_secs\n1,08:10:00,20:00:00,3600"
    feed = merge([TRAIN], region(("1", "b 08:10, c 08:20"), frequencies=frequencies))
    assert "1" in feed.trips and feed.account["unreadable"] == ["1"]
