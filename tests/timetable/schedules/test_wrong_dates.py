"""A message whose own date, or whose days, lie years from its timetable year."""

import pytest

from cis2gtfs import ConversionError
from tests.support.messages import MONDAY, WEEK, at, cancellation, path

FAR = "2062-01-01T10:00:00"


@pytest.mark.parametrize(
    ("dates", "winner"),
    [
        ([FAR, "2026-02-01T10:00:00"], 1),
        (["2026-02-01T10:00:00", FAR], 1),
        (["2026-03-01T10:00:00", FAR, "2026-02-01T10:00:00"], 1),
        (["2027-03-01T10:00:00", "2026-02-01T10:00:00"], 0),
    ],
)
def test_the_order_of_the_inputs_places_a_copy_whose_date_is_not_believed(convert, dates, winner):
    copies = [path(f"A 0{n}:00, B 0{n}:10", created=made) for n, made in enumerate(dates)]
    assert convert(*copies).on(MONDAY) == [f"A 0{winner}:00, B 0{winner}:10"]


def test_such_a_date_neither_names_a_station_nor_wins_a_cycle(convert):
    old_name = [at("Staré", "08:00", code="CZ90001"), at("B", "08:10")]
    result = convert(
        path(old_name, core="ONE", replaces="TWO", created=FAR),
        path("A 09:00, B 09:10", core="TWO", replaces="ONE"),
        path(old_name, "2026-06-02", "THREE", created=FAR),
    )
    assert result.on(MONDAY) == ["A 09:00, B 09:10"]


def test_each_misdated_message_counts(convert):
    result = convert(
        path(days=WEEK),
        path(core="B", number=7, created=FAR),
        path(core="C", number=9, created=FAR),
        cancellation(created=FAR),
    )
    assert result.counts["message_dated_ahead"] == 3


def test_days_over_a_year_from_the_timetable_year_are_dropped(convert):
    result = convert(
        path(days="2026-06-01 2027-12-11 2027-12-12"),
        path(days="2062-06-10", core="STRAY", number=7),
        path(days="2024-12-14 2024-12-15", core="EARLY", number=9),
    )
    assert [result.gtfs.days(trip) for trip in result.trips] == [
        ["2024-12-15"],
        [MONDAY, "2027-12-11"],
    ]
    assert [(own["detail"], own["file"][-7:]) for own in result.examples("days_outside_year")] == [
        ("0054_EARLY_00_2026: 2024-12-14", "003.xml"),
        ("0054_PATH1_00_2026: 2027-12-12", "001.xml"),
        ("0054_STRAY_00_2026: 2062-06-10", "002.xml"),
    ]


def test_a_reroute_with_only_such_days_leaves_the_earlier_timetable(convert):
    stray = path("A 09:00, C 09:20", "2062-06-01", "R", replaces="PATH1", original_days=MONDAY)
    result = convert(path(), stray)
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20"]
    assert "2062-06-01" in result.details("path_rejected")[0]


def test_days_in_the_years_next_to_a_paths_own_are_believed(convert):
    result = convert(path(days="2025-12-01 2026-06-01"), path(days="2026-12-20", core="LATE"))
    assert [len(result.on(day)) for day in ("2025-12-01", "2026-12-20")] == [1, 1]


def test_an_input_that_has_ended_is_named_by_its_last_year(convert):
    years = path(days="2025-06-02", year=2025), path()
    with pytest.raises(ConversionError, match="timetable year 2026 ended on 2026-12-12"):
        convert(*years, today="2027-01-10", from_date="today")


def test_days_stand_if_no_path_of_their_year_runs_near_it(convert):
    assert len(convert(path(days=MONDAY, year=2020)).on(MONDAY)) == 1


def test_reroutes_that_run_after_the_plan_do_not_lengthen_the_full_service(convert):
    late = [
        path(days="2026-06-20", core=f"R{n}", replaces="PATH1", original_days=f"2026-06-0{n}")
        for n in (1, 2, 3)
    ]
    feed = convert(path(days=WEEK), *late).gtfs
    assert feed.column("feed_info", "feed_end_date") == ["20260607"]


def test_a_window_that_starts_on_the_last_day_of_the_year_is_not_told_that_it_has_ended(convert):
    with pytest.raises(ConversionError, match="2026-06-01") as refusal:
        convert(path(), today="2027-01-10", from_date="2026-12-12")
    assert "ended on" not in str(refusal.value)


@pytest.mark.parametrize(("trains", "end"), [(1, "20261212"), (2, "20261220")])
def test_a_later_year_is_full_service_with_half_the_usual_trains(convert, trains, end):
    def year(count, days, number):
        return [path(days=days, core=f"P{n}", number=n + 1, year=number) for n in range(count)]

    messages = (
        *year(4, "2026-12-05..2026-12-12", 2026),
        *year(trains, "2026-12-13..2026-12-20", 2027),
    )
    assert convert(*messages).gtfs.column("feed_info", "feed_end_date") == [end]


def test_a_few_reroutes_of_absent_paths_do_not_lengthen_the_full_service(convert):
    orphan = path(days="2026-06-20", core="R", replaces="ABSENT", number=9)
    feed = convert(path(days=WEEK), path(days=WEEK, core="OTHER", number=7), orphan).gtfs
    assert feed.column("feed_info", "feed_end_date") == ["20260607"]


@pytest.mark.parametrize(("trains", "end"), [(10, "20260608"), (11, "20260607")])
def test_a_day_with_a_tenth_of_the_usual_trains_is_full_service(convert, trains, end):
    usual = [path(days=WEEK, core=f"P{n}", number=n + 1) for n in range(trains)]
    feed = convert(*usual, path(days="2026-06-08", core="LATE", number=99)).gtfs
    assert feed.column("feed_info", "feed_end_date") == [end]
