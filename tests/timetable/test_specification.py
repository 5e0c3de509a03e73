"""The worked examples of the CZPTT specification 1.09, by section."""

from tests.support.messages import at, calls, cancellation, path

LINE = "A 08:00, B 08:10, C 08:20, D 08:30, E 08:40, F 08:50, G 09:00, H 09:10"
DIVERSION = "D 08:30, X 08:42, E 08:55, F 09:05, G 09:15, H 09:25"


def test_3_2_3_the_calendar_belongs_to_the_border_when_midnight_passes_abroad(convert):
    points = calls("P 23:50-1, Q 23:58-1/00:02, A 00:10, B 00:20, C 00:30")
    result = convert(path(points, "2026-05-05..2026-05-06"), cancellation("2026-05-05"))
    assert result.on("2026-05-04") == []
    assert result.on("2026-05-05") == ["P 23:50, Q 00:02, A 00:10, B 00:20, C 00:30"]
    assert result.on("2026-05-06") == []


def test_3_2_3_the_part_abroad_is_not_deactivated(convert):
    points = calls("P 23:50-1, Q 23:58-1/00:02, A 00:10, B 00:20, C 00:30")
    result = convert(path(points, "2026-05-05"), cancellation("2026-05-05", section="AB"))
    assert result.on("2026-05-04") == ["P 23:50, Q 00:02, A 00:10"]
    assert result.on("2026-05-05") == ["B 00:20, C 00:30"]


def test_3_2_3_what_is_left_after_midnight_runs_on_the_next_day(convert):
    result = convert(
        path("C 23:50, D 23:59/00:01+1, E 00:10+1, F 00:20+1", "2026-05-05"),
        cancellation("2026-05-05", section="EF"),
        cancellation("2026-05-05", section="CD"),
    )
    assert result.on("2026-05-05") == []
    assert result.on("2026-05-06") == ["D 00:01, E 00:10"]


def test_3_2_5_two_sections_leave_the_middle(convert):
    result = convert(
        path(LINE, "2026-06-01..2026-06-02"),
        cancellation("2026-06-01", section="AC"),
        cancellation("2026-06-01", section="FH"),
    )
    assert result.on("2026-06-01") == ["C 08:20, D 08:30, E 08:40, F 08:50"]
    assert result.on("2026-06-02") == [LINE]
    assert [trip["trip_headsign"] for trip in result.trips] == ["H", "F"]


def test_3_2_5_a_whole_path_on_several_days(convert):
    result = convert(path(LINE, "2026-06-01..2026-06-04"), cancellation("2026-06-02 2026-06-04"))
    assert [result.gtfs.days(trip) for trip in result.trips] == [["2026-06-01", "2026-06-03"]]


def example_5_8():
    return [
        path("A 00:10, B 00:20", "2020-12-12..2021-12-11", "11", train="25"),
        cancellation("2021-03-03", "11"),
        path(
            "A 23:59, B 00:09+1",
            "2021-03-02",
            "333",
            train="25",
            replaces="11",
            original_days="2021-03-03",
        ),
    ]


def test_5_8_a_cancellation_without_replacement(convert):
    result = convert(*example_5_8()[:2])
    assert [len(result.on(f"2021-03-0{day}")) for day in (2, 3, 4)] == [1, 0, 1]


def test_5_8_a_reroute_leaves_on_the_day_before_its_original(convert):
    result = convert(*example_5_8())
    assert result.on("2021-03-02") == ["A 00:10, B 00:20", "A 23:59, B 00:09"]
    assert result.on("2021-03-03") == []
    assert result.on("2021-03-04") == ["A 00:10, B 00:20"]


def test_5_9_an_operational_diversion_on_monday_and_a_planned_one_from_tuesday(convert):
    planned = f"A 08:00, B 08:10, C 08:20, {DIVERSION}"
    result = convert(
        path(LINE, "2026-06-01..2026-06-07", "PA1"),
        cancellation("2026-06-01", "PA1", section="DH"),
        path(DIVERSION, "2026-06-01", "PA2", train="PA1", replaces="PA1", reroute=2),
        cancellation("2026-06-02..2026-06-07", "PA1"),
        path(planned, "2026-06-02..2026-06-07", "PA3", train="PA1", replaces="PA1"),
    )
    assert result.on("2026-06-01") == ["A 08:00, B 08:10, C 08:20, D 08:30", DIVERSION]
    for day in range(2, 8):
        assert result.on(f"2026-06-0{day}") == [planned]


def test_5_2_a_repeated_location_is_the_departure_track_and_no_second_call(convert):
    points = [
        at("A", "08:00", track="1"),
        at("B", "08:10/08:15", track="2"),
        at("B", activities="", track="7"),
        at("C", "08:25", track="3"),
    ]
    result = convert(path(points), tracks=True)
    assert result.on("2026-06-01") == ["A 08:00, B 08:15, C 08:25"]
    stops = result.gtfs.column("stop_times", "stop_id")
    assert [result.gtfs.stops[stop]["platform_code"] for stop in stops] == ["1", "7", "3"]
