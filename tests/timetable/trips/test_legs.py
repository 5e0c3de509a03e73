import pytest

from tests.support.messages import MONDAY, at, calls, path, with_traits


def changing(first, second):
    return path(
        with_traits(calls("A 08:00"), **first)
        + with_traits(calls("B 08:10/08:12, C 08:20"), **second)
    )


def links(result):
    columns = "from_stop_id", "to_stop_id", "transfer_type"
    rows = result.gtfs.tables["transfers"]
    return [tuple(row[c] for c in columns) for row in rows if row["from_trip_id"]]


@pytest.mark.parametrize(
    ("first", "second"), [({"line": 1}, {"line": 2}), ({"category": 157}, {"category": 84})]
)
def test_a_change_of_line_or_category_is_an_in_seat_link(convert, first, second):
    result = convert(changing(first, second))
    assert result.on(MONDAY) == ["A 08:00, B 08:10", "B 08:12, C 08:20"]
    before, after = result.trips
    assert before["block_id"] == after["block_id"] != ""
    assert before["trip_headsign"] == after["trip_headsign"] == "C"
    assert links(result) == [("CZ90002_train", "CZ90002_train", "4")]
    (transfer,) = result.gtfs.tables["transfers"]
    assert (transfer["from_trip_id"], transfer["to_trip_id"]) == (
        before["trip_id"],
        after["trip_id"],
    )
    assert result.netex.find("//n:StaySeated/text()") == ["true"]


@pytest.mark.parametrize(
    ("first", "second"), [({"line": 18}, {"line": 1118}), ({"number": 3067}, {"number": 3066})]
)
def test_another_code_for_the_line_or_another_number_does_not_cut(convert, first, second):
    assert convert(changing(first, second)).on(MONDAY) == ["A 08:00, B 08:12, C 08:20"]


def test_a_border_does_not_cut(convert):
    abroad = {"operator": "2480", "category": 63}
    points = [
        at("P", "07:40", **abroad),
        at("Q", "07:50", **abroad),
        at("A", "08:00", "", category=50, line=5),
        at("B", "08:10", category=50, line=5),
    ]
    result = convert(path(points))
    (trip,) = result.trips
    route = result.gtfs.route(trip)
    assert trip["trip_short_name"] == "EC 5001"
    assert (route["route_short_name"], route["agency_id"]) == ("Ex5", "1154")


def test_a_train_bus_train_bus_pattern(convert):
    points = [
        at("A", "08:00"),
        at("B", "08:10/08:15", bus=1),
        at("C", "08:25/08:30"),
        at("D", "08:40/08:45", bus=1),
        at("E", "08:55"),
    ]
    result = convert(path(points))
    assert [result.gtfs.mode(trip) for trip in result.trips] == ["rail", "bus", "rail", "bus"]
    assert {trip["block_id"] for trip in result.trips} == {""}
    assert links(result) == [
        ("CZ90002_train", "CZ90002_bus", "1"),
        ("CZ90003_bus", "CZ90003_train", "1"),
        ("CZ90004_train", "CZ90004_bus", "1"),
    ]
    assert result.netex.find("//n:StaySeated/text()") == ["false"] * 3


def test_only_a_bus_that_leaves_at_once_moves_its_train_to_a_handover_stop(convert):
    at_once = path([at("A", "08:00"), at("B", "08:10", bus=1), at("C", "08:20")])
    result = convert(at_once, path("A 09:00, B 09:10", core="OTHER"))
    assert links(result) == [("CZ90002_train_handover", "CZ90002_bus", "1")]
    assert result.gtfs.calls["0054_OTHER_00_2026_1"][1]["stop_id"] == "CZ90002_train"
    assert result.gtfs.stops["CZ90002_train_handover"]["parent_station"] == "CZ90002"


def test_a_link_across_midnight_stays_on_one_service_day(convert):
    points = [at("A", "23:50", line=1), at("B", "00:10+1/00:12+1", line=2), at("C", "00:20+1")]
    result = convert(path(points))
    assert len({trip["service_id"] for trip in result.trips}) == 1
    assert result.gtfs.column("stop_times", "departure_time")[2] == "24:12:00"


def vehicles(result):
    return [result.gtfs.mode(trip) for trip in result.trips]


@pytest.mark.parametrize(
    ("times", "activity"), [("08:10", "0027"), ("08:10", "0002"), ("08:10/08:12", "")]
)
@pytest.mark.parametrize("modes", [["bus", "rail"], ["rail", "bus"]])
def test_a_point_where_the_vehicle_changes_is_a_call(convert, times, activity, modes):
    first, second = (1 if mode == "bus" else None for mode in modes)
    points = [at("A", "08:00", bus=first), at("B", times, activity, bus=second), at("C", "08:30")]
    result = convert(path(points))
    assert result.on("2026-06-01") == ["A 08:00, B 08:10", f"B {times[-5:]}, C 08:30"]
    assert vehicles(result) == modes
    assert "1" in result.gtfs.column("transfers", "transfer_type")
    assert result.netex.hops.days == result.gtfs.hops.days
    assert result.details("call_added") == ["B"]


@pytest.mark.parametrize(
    ("times", "activity"), [("08:10/08:12", "0001 CZ13"), ("08:10/08:12", "CZ01"), ("08:10", "")]
)
@pytest.mark.parametrize(("first", "second"), [(1, None), (None, 1)])
def test_a_hop_that_is_partly_a_bus_is_a_bus(convert, times, activity, first, second):
    points = [at("A", "08:00", bus=first), at("B", times, activity, bus=second), at("C", "08:30")]
    result = convert(path(points))
    assert (result.on("2026-06-01"), vehicles(result)) == (["A 08:00, C 08:30"], ["bus"])
    assert result.details("hop_partly_bus") == ["A – C"]


def test_of_two_codes_with_one_label_both_directions_take_the_same(convert):
    """Prague and Brno each have an S2, with the codes 1002 and 6002."""
    out = [at("A", "08:00", line=1002), at("B", "08:10", line=6002), at("C", "08:20")]
    back = [at("C", "09:00", line=6002), at("B", "09:10", line=1002), at("A", "09:20")]
    result = convert(path(out), path(back, core="BACK", number=5002))
    assert result.gtfs.column("trips", "route_id") == ["L1002_1154_rail"] * 2


@pytest.mark.parametrize("activity", ["", "0002"])
def test_the_ends_of_a_bus_are_calls(convert, activity):
    points = [
        at("A", "08:00", activity, bus=1),
        at("B", "08:10"),
        at("C", "08:20/08:25", bus=1),
        at("D", "08:30", activity, bus=1),
        at("E", "08:40", activity),
    ]
    result = convert(path(points))
    assert result.on(MONDAY) == ["A 08:00, B 08:10", "B 08:10, C 08:20", "C 08:25, E 08:40"]
    assert result.details("call_added") == ["A", "E"]
    assert result.gtfs.column("trips", "trip_headsign") == ["E"] * 3
    assert result.netex.hops.days == result.gtfs.hops.days


@pytest.mark.parametrize(
    ("end", "traits", "finding"),
    [
        (at("C", "08:20", "CZ01"), {"bus": 1}, None),
        (at("C", "08:20", "CZ13"), {"bus": 1}, None),
        (at("Q", "08:20", ""), {"bus": 1}, None),
        (at("C", "08:20", ""), {}, None),
        (at("C", "08:20", ""), {"bus": 1, "traffic": "C4"}, None),
        (at("C", "", "0002"), {"bus": 1}, "call_without_time"),
    ],
)
def test_an_end_that_is_no_call(convert, end, traits, finding):
    result = convert(path([at("A", "08:00"), at("B", "08:10", **traits), end]))
    assert result.on(MONDAY) == ["A 08:00, B 08:10"]
    assert result.warnings - {"input_stale"} == {finding} - {None}


def test_the_last_point_of_a_path_is_no_departure_for_abroad(convert):
    result = convert(path("A 08:00, B 08:10/08:11", destination=["P"]))
    assert result.gtfs.column("stop_times", "stop_headsign") == ["", ""]


def test_of_two_equal_paths_made_during_the_year_the_earlier_keeps_the_journey(convert):
    paths = (path(core=core, created=f"2026-0{month}-01T10:00:00") for core, month in ("A3", "B2"))
    assert [trip["trip_id"] for trip in convert(*paths).trips] == ["0054_B_00_2026_1"]
