import pytest

from tests.support.messages import MONDAY, at, path

OTHER = path("G 12:00, H 12:10", core="OTHER", number=7001)


def through(activities, times="08:10/08:12", **traits):
    return path([at("A", "08:00"), at("B", times, activities, **traits), at("C", "08:20")])


@pytest.mark.parametrize(
    ("activities", "pickup", "dropoff"),
    [
        ("0001", "0", "0"),
        ("0001 CZ02", "0", "0"),
        ("0001 0028", "0", "1"),
        ("0028", "0", "1"),
        ("0001 0029", "1", "0"),
        ("0029", "1", "0"),
        ("0001 0030", "3", "3"),
        ("0030", "3", "3"),
        ("0028 0030", "3", "1"),
        ("0029 0030", "1", "3"),
    ],
)
def test_activities_give_the_boarding_rules(convert, activities, pickup, dropoff):
    result = convert(through(activities))
    call = result.gtfs.tables["stop_times"][1]
    assert (call["pickup_type"], call["drop_off_type"]) == (pickup, dropoff)
    assert result.netex.hops.days == result.gtfs.hops.days


@pytest.mark.parametrize("activities", ["", "0002", "0001 0002", "0001 CZ13", "0030 CZ01", "CZ02"])
def test_a_point_that_is_not_a_call_is_only_in_the_shape(convert, activities):
    result = convert(through(activities))
    assert result.on(MONDAY) == ["A 08:00, C 08:20"]
    assert result.gtfs.column("shapes", "shape_pt_lon") == ["15.14", "15.21", "15.28"]


def test_a_terminus_from_which_the_train_goes_on_empty_stays(convert):
    points = [at("A", "08:00"), at("B", "08:10/08:30", traffic="C4"), at("C", "08:40")]
    assert convert(path(points)).on(MONDAY) == ["A 08:00, B 08:10"]


def test_an_empty_start_is_left_out(convert):
    points = [at("A", "07:30", traffic="C4"), at("B", "07:40/08:00"), at("C", "08:10")]
    result = convert(path(points))
    assert result.on(MONDAY) == ["B 08:00, C 08:10"]
    assert result.gtfs.tables["stop_times"][0]["arrival_time"] == "08:00:00"


@pytest.mark.parametrize("private", [{"traffic": "C4"}, {"train_type": 0}, {"train_type": 2}])
def test_one_private_point_between_two_calls_ends_the_journey(convert, private):
    points = [
        at("A", "08:00"),
        at("B", "08:10"),
        at("C", "08:20", "", **private),
        at("D", "08:30"),
        at("E", "08:40"),
    ]
    assert convert(path(points)).on(MONDAY) == ["A 08:00, B 08:10", "D 08:30, E 08:40"]


def test_a_path_with_one_call_has_no_passenger_service(convert):
    result = convert(path([at("A", "08:00"), at("B", "08:10", "0002")]), OTHER, strict=True)
    assert result.outcomes == {"published": 1, "no_passenger_service": 1}


@pytest.mark.parametrize("activity", ["0031", "0032"])
def test_a_train_that_may_leave_early_departs_at_its_arrival(convert, activity):
    points = [
        at("A", "07:50/08:00", f"0001 {activity}"),
        at("B", "08:10/08:15", f"0001 {activity}"),
        at("C", "08:25"),
    ]
    assert convert(path(points)).on(MONDAY) == ["A 08:00, B 08:10, C 08:25"]


def test_seconds_are_kept(convert):
    call = convert(through("0001", "08:10:30/08:11:30")).gtfs.tables["stop_times"][1]
    assert (call["arrival_time"], call["departure_time"]) == ("08:10:30", "08:11:30")


def test_an_unknown_code_is_reported_once(convert):
    second = through("0001 CZ99").replace("PATH1", "PATH2").replace("5001", "5003")
    result = convert(through("0001 CZ99"), second, strict=True)
    assert result.details("unknown_code") == ["activity CZ99"]
    assert len(result.trips) == 2


def test_an_unknown_traffic_type_carries_nobody(convert):
    result = convert(through("0001", traffic="ZZ"))
    assert result.on(MONDAY) == ["A 08:00, B 08:10"]
    assert result.details("unknown_traffic_type") == ["traffic type ZZ"]


@pytest.mark.parametrize(("traffic", "route_type"), [("C2", "2"), ("32", "3"), ("33", "4")])
def test_the_traffic_type_gives_the_mode(convert, traffic, route_type):
    assert convert(path(traffic=traffic)).gtfs.column("routes", "route_type") == [route_type]


def test_a_train_may_leave_early_from_any_later_call(convert):
    points = [
        at("A", "08:00"),
        at("B", "08:10/08:12"),
        at("C", "08:20/08:25", "0001 0031"),
        at("D", "08:30/08:32"),
        at("E", "08:45", "0001 0031"),
    ]
    assert convert(path(points)).on(MONDAY) == ["A 08:00, B 08:12, C 08:20, D 08:32, E 08:45"]


def test_it_may_leave_early_from_the_first_call_that_has_a_position(convert):
    unplaced = at("Z", "07:50", code="CZ99999")
    points = [unplaced, at("A", "08:00/08:05", "0001 0031"), at("B", "08:15")]
    result = convert(path(points), max_unplaced_percent=50)
    assert result.on(MONDAY) == ["A 08:00, B 08:15"]
    assert "time_lowered" not in result.counts


def test_passengers_may_alight_where_the_train_ends(convert):
    result = convert(path([at("A", "08:00"), at("B", "08:10", "0028")]))
    assert result.gtfs.column("stop_times", "drop_off_type")[-1] == "0"
