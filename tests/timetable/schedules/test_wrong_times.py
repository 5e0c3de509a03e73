"""Times that are missing or go back: what is repaired, left out or rejected."""

import pytest

from cis2gtfs import ConversionError
from tests.support.messages import MONDAY, STATIONS_CSV, WEEK, at, calls, cancellation, path
from tests.timetable.calls.test_calls import OTHER, through
from tests.timetable.test_odd_messages import NOWHERE, board, rows

AUTUMN = "2026-10-25"


def test_a_time_that_is_fourteen_hours_back_lacks_no_day(convert):
    result = convert(path(), path("A 20:00, B 06:00", core="ODD", number=2))
    assert result.outcomes == {"published": 1, "rejected": 1}


def test_one_point_is_enough_to_declare_a_step_back(convert):
    points = [at("A", "08:00"), at("B", "08:50"), at("C", "08:10", steps_back=1), at("D", "09:00")]
    assert convert(path(points)).outcomes == {"published": 1}


def test_a_step_back_is_not_declared_by_the_point_after_it(convert):
    points = [at("A", "08:00"), at("B", "08:50/08:10"), at("C", "09:00", steps_back=1)]
    result = convert(path(), path(points, core="ODD", number=2))
    assert result.outcomes == {"published": 1, "rejected": 1}


def test_a_declared_step_back_of_one_second_is_no_warning(convert):
    assert not convert(path("A 08:00, B 08:10:01/08:10, C 08:20", steps_back=1)).warnings


def test_a_step_back_of_one_second_over_15_minutes_rejects_the_path(convert):
    result = convert(path(), path("A 08:00, B 08:20:01/08:05, C 08:30", core="ODD", number=2))
    assert result.outcomes == {"published": 1, "rejected": 1}


@pytest.mark.parametrize(("time", "published"), [("06:00:00", 2), ("06:00:01", 1)])
def test_a_day_is_missing_from_a_step_back_of_18_hours(convert, time, published):
    result = convert(path(), path(f"A 00:00+1, B {time}", core="ODD", number=2))
    assert result.outcomes["published"] == published


def test_a_point_without_times_does_not_hide_a_missing_day(convert):
    points = [*calls("A 23:50, B 00:00, C 00:10, D 00:20"), at("E", "", ""), at("F", "00:40")]
    assert convert(path(points)).on(MONDAY) == ["A 23:50, B 00:00, C 00:10, D 00:20, F 00:40"]


def test_the_departure_from_a_last_call_abroad_is_not_judged(convert):
    assert convert(path("A 08:00, Q 08:20/07:00")).on(MONDAY) == ["A 08:00, Q 08:20"]


def test_a_step_back_is_reported_with_its_station(convert):
    result = convert(path("A 08:00, B 08:10, C 08:20, D 08:15, E 08:30"))
    assert "from 08:20 to 08:15 at D" in result.details("time_repaired")[0]


def test_the_fewest_calls_abroad_are_left_out(convert, write):
    places = [(f"Z{n}", f"DE9100{n}") for n in range(4)]
    rows = "".join(f"{code},{name},50.0,14.9{n}\n" for n, (name, code) in enumerate(places))
    own = write(files={"own.csv": STATIONS_CSV + rows})
    times = "08:20", "08:30", "08:05", "08:40"
    abroad = [at(name, time, code=code) for (name, code), time in zip(places, times, strict=True)]
    result = convert(path([at("A", "08:00"), *abroad]), stations=[own / "own.csv"])
    assert result.on(MONDAY) == ["A 08:00, Z0 08:20, Z1 08:30, Z3 08:40"]


def test_wrong_times_are_not_held_against_a_path_that_never_runs(convert):
    wrong = path("A 09:00, B 08:00", core="ODD", number=2)
    result = convert(path(), wrong, cancellation(core="ODD"))
    assert result.outcomes == {"published": 1, "cancelled": 1}


@pytest.mark.parametrize("flag", [None, 1])
@pytest.mark.parametrize(
    ("points", "left"),
    [
        ("B 08:00, A 08:10, Q 07:30, P 08:40", "B 08:00, A 08:10, P 08:40"),
        ("P 07:20, Q 08:05, A 08:00, B 08:10", "P 07:20, A 08:00, B 08:10"),
        ("A 08:00, Q 09:00, P 08:20, B 08:30", "A 08:00, P 08:20, B 08:30"),
        ("B 23:50, A 00:10+1, Q 00:20, P 00:40+1", "B 23:50, A 00:10, P 00:40"),
        ("B 08:00, A 08:10, Q 25:61, P 08:40", "B 08:00, A 08:10, P 08:40"),
    ],
)
def test_a_wrong_time_abroad_costs_that_call_alone(convert, points, left, flag):
    result = convert(path(points, steps_back=flag), strict=True)
    assert result.on(MONDAY) == [left]
    assert result.warnings == {"call_without_time"}
    assert result.netex.hops.days == result.gtfs.hops.days


def test_a_train_whose_last_call_abroad_is_lost_still_leaves_for_it(convert):
    assert board(convert(path("B 08:00, A 08:10/08:15, Q 07:30")), "A") == ["08:15 Os 5001 Os Q"]


@pytest.mark.parametrize(
    ("points", "left"),
    [
        ("A 08:00, B 08:20/08:05, C 08:30", "A 08:00, B 08:05, C 08:30"),
        ("A 08:02, B 08:00/08:03, C 08:30", "A 08:00, B 08:03, C 08:30"),
        ("A 23:50, B 00:01+1/23:59, C 00:20+1", "A 23:50, B 23:59, C 00:20"),
    ],
)
def test_a_small_step_back_is_repaired_with_a_warning(convert, points, left):
    result = convert(path(points), strict=True)
    assert result.on(MONDAY) == [left]
    assert result.details("time_repaired")[0].startswith("0054_PATH1_00_2026")


@pytest.mark.parametrize("flag", [None, 1])
@pytest.mark.parametrize(("day", "later"), [(AUTUMN, ""), ("2026-10-24", "+1")])
def test_the_repeated_hour_is_real_time(convert, day, later, flag):
    points = f"A 02:20{later}, B 02:50{later}, C 02:10{later}, D 03:20{later}"
    result = convert(path(points, day, steps_back=flag))
    # The service day is 24 October, which counts in summer time.
    assert [time for (time,) in rows(result, "departure_time")] == [
        "26:20:00",
        "26:50:00",
        "27:10:00",
        "28:20:00",
    ]
    assert result.gtfs.days(result.trips[0]) == ["2026-10-24"]
    assert result.netex.find("//n:ArrivalTime/text()") == ["02:50:00", "02:50:00", "03:20:00"]
    assert result.counts.keys().isdisjoint(("time_repaired", "time_lowered"))


def test_on_another_night_that_step_is_a_fault(convert):
    with pytest.raises(ConversionError, match="1 rejected"):
        convert(path("A 02:20, B 02:50, C 02:10", "2026-10-18"))


@pytest.mark.parametrize("also_cancelled", [False, True])
def test_a_rejected_reroute_leaves_the_earlier_timetable(convert, also_cancelled):
    wrong = path("A 10:00, C 09:00", "2026-06-01..2026-06-03", "BAD", replaces="PATH1")
    later = path("A 11:00, C 11:20", "2026-06-02", "NEXT", replaces="BAD")
    others = [cancellation("2026-06-03", "BAD"), *[cancellation()] * also_cancelled]
    result = convert(path(days=WEEK), wrong, later, *others)
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20"]
    assert result.on("2026-06-02") == ["A 11:00, C 11:20"]
    assert result.on("2026-06-03") == []
    assert "shown the earlier timetable, 0054_PATH1_00_2026" in result.details("path_rejected")[0]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (
            "stop_abroad_unplaced",
            path([*calls("A 09:00, B 09:10"), at("Z", "09:20", **NOWHERE)], core="X"),
        ),
        (
            "stop_estimated",
            path([at("A", "09:00"), at("Z", "09:10", code="CZ99999"), at("C", "09:20")], core="X"),
        ),
        ("section_abroad_ignored", cancellation(section=("P", "Q"))),
        (
            "unknown_code",
            path([at("Q", "09:00", traffic="Z9"), *calls("A 09:10, B 09:20")], core="X"),
        ),
    ],
)
def test_strict_publishes_while_every_czech_call_stands(convert, code, message):
    result = convert(path(), message, strict=True, allow=["stop_estimated=0"])
    assert result.counts[code] == 1
    assert "A 08:00, B 08:11, C 08:20" in result.on(MONDAY)


@pytest.mark.parametrize("flag", [None, 1])
@pytest.mark.parametrize("later", ["", "+1"])
def test_a_step_back_of_nearly_a_day_is_a_missing_day(convert, flag, later):
    points = f"A 23:20, B 23:59/00:00, C 00:21{later}, D 01:44{later}"
    result = convert(path(points, steps_back=flag), strict=True)
    departures = [time for (time,) in rows(result, "departure_time")]
    assert departures == ["23:20:00", "24:00:00", "24:21:00", "25:44:00"]
    assert result.details("time_repaired") == [
        "0054_PATH1_00_2026: its time at B lacks a day, which was added"
    ]
    assert result.netex.hops.days == result.gtfs.hops.days


@pytest.mark.parametrize(
    "points",
    [
        "A 20:00, B 20:10, C 08:20",
        "A 09:00, B 08:46, C 08:32",
        "A 09:00, B 08:50, C 08:52, D 08:44",
    ],
)
def test_a_time_that_cannot_be_mended_within_the_limit_rejects_the_path(convert, points):
    with pytest.raises(ConversionError, match="1 rejected"):
        convert(path(points))


def test_small_steps_far_apart_do_not_add_up(convert):
    result = convert(path("A 09:00, B 08:50, C 09:30, D 09:15"))
    assert result.on(MONDAY) == ["A 08:50, B 08:50, C 09:15, D 09:15"]


def test_a_time_abroad_never_adds_a_day_to_a_czech_one(convert):
    assert convert(path("Q 23:50, A 00:10, B 00:20")).on(MONDAY) == ["A 00:10, B 00:20"]


@pytest.mark.parametrize(("time", "warned"), [("08:45", False), ("08:44", True)])
def test_a_declared_step_back_warns_once_it_is_long(convert, time, warned):
    result = convert(path(f"A 08:00, B 09:00/{time}, C 09:30", steps_back=1), strict=True)
    assert result.on(MONDAY) == [f"A 08:00, B {time}, C 09:30"]
    assert ("time_repaired" in result.warnings, "time_lowered" in result.counts) == (
        warned,
        not warned,
    )


def test_a_long_declared_step_does_not_count_against_a_small_undeclared_one(convert):
    points = [at("A", "08:00"), at("B", "09:00/08:20", steps_back=1), at("C", "08:30/08:25")]
    assert convert(path([*points, at("D", "09:30")])).trips


@pytest.mark.parametrize(
    ("change", "left"),
    [
        (cancellation(core="BAD", section="AB"), ["B 08:11, C 08:20"]),
        (
            path("B 08:30, X 08:40, C 08:50", core="ON", replaces="BAD", reroute=2),
            ["A 08:00, B 08:10", "B 08:30, X 08:40, C 08:50"],
        ),
    ],
)
def test_what_closes_a_section_of_a_rejected_reroute_closes_it_on_the_original(
    convert, change, left
):
    wrong = path("A 10:00, B 10:10, C 09:00", "2026-06-01..2026-06-02", "BAD", replaces="PATH1")
    result = convert(path(days=WEEK), wrong, change)
    assert result.on(MONDAY) == left
    assert result.on("2026-06-02") == ["A 08:00, B 08:11, C 08:20"]


def test_such_a_section_that_the_original_lacks_is_reported(convert):
    wrong = path("A 10:00, X 10:10, C 09:00", core="BAD", replaces="PATH1")
    result = convert(path(), wrong, cancellation(core="BAD", section="AX"))
    assert result.details("section_not_found") == ["CZ90001 to CZ90009 on 0054_PATH1_00_2026"]


def test_the_repeated_hour_may_start_at_three_o_clock_sharp(convert):
    result = convert(path("A 02:40, B 03:00, C 02:10", AUTUMN))
    assert rows(result, "arrival_time") == [("26:40:00",), ("27:00:00",), ("27:10:00",)]


def test_summer_time_does_not_end_on_the_24th_of_october(convert):
    """In 2027 that is a Sunday, and the last Sunday is the 31st."""
    with pytest.raises(ConversionError, match="1 rejected"):
        convert(path("A 02:20, B 02:50, C 02:10", "2027-10-24", year=2027))


def test_a_declared_step_back_lowers_the_earlier_times(convert):
    points = [
        at("A", "08:00"),
        at("B", "08:10/08:12"),
        at("C", "08:20/08:05", steps_back=1),
        at("D", "08:15"),
    ]
    result = convert(path(points), strict=True)
    assert result.on(MONDAY) == ["A 08:00, B 08:05, C 08:05, D 08:15"]
    assert result.details("time_lowered") == ["by up to 15 min 0 s"]


def test_an_undeclared_step_back_of_16_minutes_rejects_the_path(convert):
    result = convert(through("0001", "08:19/08:03"), OTHER)
    assert result.outcomes == {"published": 1, "rejected": 1}
    (example,) = result.examples("path_rejected")
    assert "from 08:19 to 08:03 at B" in example["detail"]
    assert example["file"].endswith("001.xml")
    assert example["train"] == "5001"


def test_a_czech_call_without_a_time_rejects_the_path(convert):
    result = convert(through("0001", ""), OTHER)
    assert result.details("path_rejected") == [
        "0054_PATH1_00_2026: its call at B has no usable time. Passengers are not shown this train"
    ]


def test_a_call_abroad_without_a_time_is_left_out(convert):
    result = convert(path([at("P", "07:40"), at("Q"), at("A", "08:00")]))
    assert result.on(MONDAY) == ["P 07:40, A 08:00"]
    assert result.warnings == {"call_without_time"}


def test_the_arrival_at_the_first_call_is_not_judged(convert):
    result = convert(path("A 08:30/08:00, B 08:40"))
    assert (result.on(MONDAY), result.warnings) == (["A 08:00, B 08:40"], set())


@pytest.mark.parametrize(
    ("points", "published"),
    [
        ("A 10:20, B 10:32, C 10:29+1, D 10:40+1", "A 10:20, B 10:29, C 10:29, D 10:40"),
        ("A 10:20, B 10:32/10:31+1, C 10:40+1", "A 10:20, B 10:31, C 10:40"),
        ("A 10:20, B 10:30+1, C 10:40", "A 10:20, B 10:30, C 10:40"),
        ("B 10:32, A 10:29+1, Q 10:50+1", "B 10:29, A 10:29, Q 10:50"),
    ],
)
def test_a_step_of_nearly_a_day_forwards_is_a_day_too_many(convert, points, published):
    result = convert(path(points), strict=True)
    assert result.on(MONDAY) == [published]
    assert max(result.gtfs.column("stop_times", "arrival_time")) < "11"
    assert "has a day too many" in result.details("time_repaired")[0]


def test_a_reroute_that_then_steps_back_too_far_leaves_its_original(convert):
    result = convert(path(), path("A 10:20, B 10:50, C 10:29+1", core="R", replaces="PATH1"))
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20"] and "path_rejected" in result.warnings


def test_a_train_may_stand_for_a_day_before_it_takes_passengers(convert):
    points = [at("A", "08:00", "", traffic="C4"), at("B", "08:10/07:00+1"), at("C", "07:10+1")]
    result = convert(path(points))
    assert result.on("2026-06-02") == ["B 07:00, C 07:10"] and "time_repaired" not in result.counts
