"""One odd record costs neither a train nor the night's feed."""

import pytest

from cis2gtfs import ConversionError
from tests.support.messages import MONDAY, WEEK, at, calls, cancellation, path
from tests.support.running import command

AUTUMN = "2026-10-25"
WIEN = "Wien Hbf", "AT01003"
NOWHERE = {"code": "SK99999"}


def rows(result, *columns):
    return [tuple(map(row.get, columns)) for row in result.gtfs.tables["stop_times"]]


def board(result, station):
    run = command("departures", result.folder, "--station", station, "--date", MONDAY)
    return [" ".join(line.split()) for line in run.stdout.splitlines()[1:]]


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


def test_the_last_czech_call_keeps_its_departure_for_abroad(convert):
    points = [at("B", "07:30"), at("A", "07:47/07:55"), at("Q", "08:05", "")]
    result = convert(
        path(points, destination=WIEN), path("C 07:00, A 07:20/07:25", core="ENDS", number=7)
    )
    assert ("07:47:00", "07:55:00", "Wien Hbf") in rows(
        result, "arrival_time", "departure_time", "stop_headsign"
    )
    assert board(result, "A") == ["07:55 Os 5001 Os Wien Hbf"]
    assert result.netex.find("//n:TimetabledPassingTime[n:ArrivalTime]/n:DepartureTime/text()") == [
        "07:55:00"
    ]


def test_a_retimed_departure_for_abroad_is_a_change(convert):
    old, new = (
        convert(
            path(
                [at("B", "07:30"), at("A", f"07:47/{time}"), at("Q", "08:20", "")], destination=WIEN
            )
        )
        for time in ("07:55", "08:05")
    )
    assert "10 min later" in command("diff", old.folder, new.folder).stdout


@pytest.mark.parametrize("activity", ["0028", "0029"])
@pytest.mark.parametrize("first", [None, 1])
def test_passengers_can_change_wherever_the_vehicle_changes(convert, activity, first):
    points = [
        at("A", "08:00", bus=first),
        at("B", "08:10", activity, bus=not first and 1),
        at("C", "08:30"),
    ]
    result = convert(path(points))
    assert {(hop.pickup, hop.dropoff) for hop in result.gtfs.hops.days} == {(0, 0)}
    assert result.netex.hops.days == result.gtfs.hops.days


def test_a_train_from_abroad_keeps_its_set_down_only_call(convert):
    points = [at("Q", "07:50", ""), at("A", "08:00", "0029"), at("B", "08:10")]
    assert rows(convert(path(points, origin=WIEN)), "pickup_type")[0] == ("1",)


@pytest.mark.parametrize("replaces", [None, "ABSENT"])
def test_the_number_of_an_empty_run_is_not_shown(convert, replaces):
    points = [at("A", "07:40", "", traffic="C4", number=29), at("B", "08:00"), at("C", "08:20")]
    assert (
        convert(path(points, number=801, replaces=replaces)).trips[0]["trip_short_name"] == "Os 801"
    )


def test_a_night_train_on_a_day_line_is_a_night_train(convert):
    night = path("A 22:00, C 22:20", core="EN", number=477, category=70, line=3)
    result = convert(path(category=50, line=3), night, route_types="extended")
    kinds = {t["trip_short_name"]: result.gtfs.route(t)["route_type"] for t in result.trips}
    assert kinds == {"EC 5001": "102", "EN 477": "105"}


def test_an_overlap_is_judged_by_the_day_of_the_shared_hop(convert):
    result = convert(
        path("A 23:30, B 00:58+1, C 01:10+1", MONDAY, "EVE"),
        path("B 01:02, C 01:14", "2026-06-02", "AFTER"),
        path("A 23:32, B 01:02+1, C 01:14+1", "2026-06-02", "NEXT"),
    )
    (detail,) = result.details("paths_overlap")
    assert ("EVE" in detail, "AFTER" in detail, "2026-06-02" in detail) == (True, True, True)


def test_a_message_dated_years_ahead_does_not_set_the_version(convert):
    result = convert(path(days=WEEK), cancellation(created="2031-01-01T00:00:00"), strict=True)
    assert result.gtfs.column("feed_info", "feed_version")[0].startswith("20260101T100000")
    assert result.counts["message_dated_ahead"] == 1
    assert result.on(MONDAY) == []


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
        "A 08:00, B 08:10+1, C 08:20",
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


@pytest.mark.parametrize("field", ["line", "operator", "core"])
def test_a_code_of_70_000_digits_gives_a_short_id(convert, field):
    first, second = ({"core": f"P{n}", "number": n, field: f"{'7' * 70_000}{n}"} for n in (1, 2))
    result = convert(path(**first), path(**second))
    assert len(result.trips) == 2
    assert max(len(trip["route_id"] + trip["trip_id"]) for trip in result.trips) < 255
    assert all(len(name) < 255 for name, _ in result.netex.files())


def test_a_point_without_an_operator_takes_its_neighbours(convert):
    points = [at("A", "08:00", operator=None), at("B", "08:10"), at("C", "08:20", operator=None)]
    result = convert(path(points))
    assert (len(result.trips), result.gtfs.column("routes", "agency_id")) == (1, ["1154"])
    assert result.details("value_guessed") == ["A has no ResponsibleRU"]


def test_a_path_that_serves_nobody_is_told_with_its_cause(convert):
    never = path(core="NEVER").replace("<BitmapDays>1<", "<BitmapDays>0<")
    empty = path([at("A", "08:00", ""), at("B", "08:10", "")], core="EMPTY")
    details = " ".join(convert(path(), never, empty).details("no_passenger_service"))
    assert "its calendar is empty" in details and "it has no public hop" in details


def test_the_repeated_hour_may_start_at_three_o_clock_sharp(convert):
    result = convert(path("A 02:40, B 03:00, C 02:10", AUTUMN))
    assert rows(result, "arrival_time") == [("26:40:00",), ("27:00:00",), ("27:10:00",)]


def test_a_train_whose_last_call_abroad_is_unplaced_still_leaves_for_it(convert):
    points = [*calls("B 08:00, A 08:10/08:15"), at("Z", "08:30", **NOWHERE)]
    assert board(convert(path(points)), "A") == ["08:15 Os 5001 Os Z"]


def test_summer_time_does_not_end_on_the_24th_of_october(convert):
    """In 2027 that is a Sunday, and the last Sunday is the 31st."""
    with pytest.raises(ConversionError, match="1 rejected"):
        convert(path("A 02:20, B 02:50, C 02:10", "2027-10-24", year=2027))


def test_a_leg_that_goes_on_as_a_train_keeps_its_pick_up_only_end(convert):
    points = [
        at("A", "08:00", "0001 0030", bus=1),
        at("B", "08:10", line=1),
        at("C", "08:20", "0028", line=2),
        at("D", "08:30", "0001 0030"),
    ]
    dropoffs = [own for (own,) in rows(convert(path(points)), "drop_off_type")]
    assert (dropoffs[3], dropoffs[-1]) == ("1", "3")
