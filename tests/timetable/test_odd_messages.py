"""One odd record costs neither a train nor the night's feed."""

import pytest

from tests.support.messages import MONDAY, WEEK, at, calls, cancellation, path
from tests.support.running import command

WIEN = "Wien Hbf", "AT01003"
NOWHERE = {"code": "SK99999"}


def rows(result, *columns):
    return [tuple(map(row.get, columns)) for row in result.gtfs.tables["stop_times"]]


def board(result, station):
    run = command("departures", result.folder, "--station", station, "--date", MONDAY)
    return [" ".join(line.split()) for line in run.stdout.splitlines()[1:]]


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


def test_a_train_whose_last_call_abroad_is_unplaced_still_leaves_for_it(convert):
    points = [*calls("B 08:00, A 08:10/08:15"), at("Z", "08:30", **NOWHERE)]
    assert board(convert(path(points)), "A") == ["08:15 Os 5001 Os Z"]


def test_a_leg_that_goes_on_as_a_train_keeps_its_pick_up_only_end(convert):
    points = [
        at("A", "08:00", "0001 0030", bus=1),
        at("B", "08:10", line=1),
        at("C", "08:20", "0028", line=2),
        at("D", "08:30", "0001 0030"),
    ]
    dropoffs = [own for (own,) in rows(convert(path(points)), "drop_off_type")]
    assert (dropoffs[3], dropoffs[-1]) == ("1", "3")
