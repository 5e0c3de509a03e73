from datetime import date

import pytest

from cis2gtfs.base.days import Days
from cis2gtfs.gtfs.calendars import calendar_rows
from cis2gtfs.gtfs.clock import change_days
from tests.support.feeds import clock_changes
from tests.support.messages import at, calls, dates, path

SPRING, AUTUMN = "2026-03-27..2026-03-31", "2026-10-23..2026-10-27"


def test_regular_days_are_a_week_with_exceptions(convert):
    days = {d for d in dates("2026-06-01..2026-07-31") if d.weekday() < 5}
    feed = convert(path(days=days - {date(2026, 7, 6)} | {date(2026, 6, 13)})).gtfs
    (week,) = feed.tables["calendar"]
    assert list(week.values())[1:] == [*"1111100", "20260601", "20260731"]
    exceptions = [(r["date"], r["exception_type"]) for r in feed.tables["calendar_dates"]]
    assert exceptions == [("20260613", "1"), ("20260706", "2")]


def test_scattered_days_are_dates_alone(convert):
    feed = convert(path(days="2026-06-01 2026-07-15 2026-09-03")).gtfs
    assert feed.tables["calendar"] == []
    assert feed.column("calendar_dates", "date") == ["20260601", "20260715", "20260903"]


def test_equal_days_share_a_service(convert):
    result = convert(path(), path("G 09:00, H 09:10", core="OTHER"))
    assert len(result.gtfs.services) == 1


def test_a_negative_offset_starts_on_the_day_before(convert):
    result = convert(path("Q 23:50-1, A 00:05, B 00:15", "2025-12-15"))
    assert result.gtfs.days(result.trips[0]) == ["2025-12-14"]
    times = result.gtfs.column("stop_times", "departure_time")
    assert times == ["23:50:00", "24:05:00", "24:15:00"]


@pytest.mark.parametrize("days", [SPRING, AUTUMN])
@pytest.mark.parametrize(
    ("points", "shown"),
    [
        ("A 00:25, B 00:35", "A 00:25, B 00:35"),
        ("A 01:50, B 03:10", "A 01:50, B 03:10"),
        ("A 03:00, B 03:10", "A 03:00, B 03:10"),
        ("A 23:00, B 01:30+1, C 06:00+1", "A 23:00, B 01:30, C 06:00"),
        ("A 23:00, B 08:00+2", "A 23:00, B 08:00"),
    ],
)
def test_a_consumer_computes_the_station_clock_on_every_night(convert, days, points, shown):
    result = convert(path(points, days))
    assert [result.on(str(day)) for day in dates(days)] == [[shown]] * 5
    assert result.netex.hops.days == result.gtfs.hops.days
    assert len(result.netex.find("//n:ServiceJourney")) == 1


def test_the_missing_hour_of_spring_becomes_three_o_clock(convert):
    result = convert(path("A 01:50, B 02:20, C 02:59, D 03:20", SPRING))
    assert result.on("2026-03-29") == ["A 01:50, B 03:00, C 03:00, D 03:20"]
    assert result.on("2026-03-30") == ["A 01:50, B 02:20, C 02:59, D 03:20"]


def test_the_repeated_hour_of_autumn_is_its_first_occurrence(convert):
    result = convert(path("A 02:30, B 03:30", "2026-10-25"))
    assert result.gtfs.days(result.trips[0]) == ["2026-10-24"]
    assert result.gtfs.column("stop_times", "departure_time") == ["26:30:00", "28:30:00"]


def test_a_night_copy_keeps_its_own_links(convert):
    points = [at("A", "00:10", line=1), at("B", "00:20", line=2), at("C", "00:30")]
    feed = convert(path(points, SPRING)).gtfs
    links = [(r["from_trip_id"], r["to_trip_id"]) for r in feed.tables["transfers"]]
    assert len(links) == len(set(feed.column("trips", "block_id"))) == 2
    assert all(feed.trips[a]["service_id"] == feed.trips[b]["service_id"] for a, b in links)


def test_a_train_that_shows_the_clock_going_back_keeps_its_running_times(convert):
    points = [at("A", "02:40"), at("B", "02:50"), at("C", "02:10", steps_back=1), at("D", "03:00")]
    feed = convert(path(points, "2026-10-25")).gtfs
    times = "26:40:00", "26:50:00", "27:10:00", "28:00:00"
    assert feed.column("stop_times", "departure_time") == list(times)


@pytest.mark.parametrize(
    ("points", "copies"),
    [
        ("A 03:00, B 15:00, C 01:59+1", 0),
        ("A 02:59, B 03:30", 1),
        ("A 23:00, B 03:00+1", 1),
        ("A 03:00, B 15:00, C 02:00+1", 0),
    ],
)
def test_only_a_train_that_meets_the_change_of_the_clocks_is_copied(convert, points, copies):
    assert convert(path(points, AUTUMN)).counts.get("clock_change_copy", 0) == copies


def test_no_days_take_more_rows_than_their_dates():
    start = date(2026, 6, 1)
    for bits in range(1, 2**15, 7):
        days = Days.from_bits(start.toordinal(), bits)
        weekly, exceptions = calendar_rows([days])
        assert len(weekly) + "".join(exceptions).count("\n") <= len(days)


def test_the_clocks_change_on_the_last_sundays_of_march_and_october():
    assert change_days(2026, 2027) == [day for day in clock_changes() if day.year in (2026, 2027)]


def test_a_time_in_the_missing_hour_loses_its_seconds_too(convert):
    feed = convert(path("A 01:50, B 02:20:30, C 03:20", "2026-03-29")).gtfs
    assert feed.column("stop_times", "departure_time") == ["25:50:00", "26:00:00", "26:20:00"]


def test_a_departure_for_abroad_after_the_change_counts_too(convert):
    abroad = [*calls("A 23:00, B 01:59+1/03:01+1"), at("Q", "04:00+1", "")]
    assert convert(path(abroad, AUTUMN, destination=["Q"])).counts["clock_change_copy"] == 1
