import pytest

from cis2gtfs.timetable.routes.appearance import readable_on
from tests.support.messages import WEEK, at, cancellation, path

OUT, BACK = "A 08:00, B 08:10, C 08:20", "C 09:00, B 09:10, A 09:20"


def names(result):
    rows = result.gtfs.routes.values()
    return sorted((row["route_short_name"], row["route_long_name"]) for row in rows)


def test_a_line_has_its_label_name_and_colour(convert):
    (route,) = convert(path(line=5)).gtfs.routes.values()
    assert route["route_short_name"] == "Ex5"
    assert route["route_long_name"] == "Praha – Ústí nad Labem – Děčín"
    assert (route["route_color"], route["route_text_color"]) == ("00753A", "FFFFFF")


def test_a_route_is_a_line_an_operator_and_a_mode(convert):
    result = convert(
        path(OUT, line=5),
        path(BACK, core="BACK", line=5),
        path(core="ARRIVA", line=5, operator="3189"),
        path(core="BUS", line=5, bus=1),
    )
    routes = result.gtfs.routes.values()
    assert sorted((r["agency_id"], r["route_type"]) for r in routes) == [
        ("1154", "2"),
        ("1154", "3"),
        ("3189", "2"),
    ]
    (bus,) = (route for route in routes if route["route_type"] == "3")
    assert bus["route_long_name"].startswith("Náhradní autobus za vlak")


def test_without_a_line_the_ends_make_the_route_in_either_order(convert):
    result = convert(
        path(OUT), path(BACK, core="BACK", number=5002), path("A 10:00, X 10:10", core="OTHER")
    )
    assert names(result) == [("Os", "A – C"), ("Os", "A – X")]


def test_an_unknown_line_gets_no_invented_label(convert):
    result = convert(path(OUT, line=987654), path("A 10:00, C 10:20", core="FAST", line=987654))
    assert names(result) == [("Os", "A – C")]
    assert result.details("unknown_line") == ["line 987654"]


def test_routes_by_train(convert):
    result = convert(path(OUT, line=5), path(BACK, core="B", line=5, number=5002), route_by="train")
    assert names(result) == [("Os 5001", "A – C"), ("Os 5002", "C – A")]


@pytest.mark.parametrize(
    ("traits", "route_type", "submode"),
    [
        ({"category": 50}, "102", "longDistance"),
        ({"category": 157}, "103", "interregionalRail"),
        ({"category": 70}, "105", "nightRail"),
        ({"category": 84}, "106", "regionalRail"),
        ({"line": 1001}, "109", "suburbanRailway"),
        ({"bus": 1}, "714", "railReplacementBus"),
    ],
)
def test_extended_route_types(convert, traits, route_type, submode):
    result = convert(path(**traits), route_types="extended")
    assert result.gtfs.column("routes", "route_type") == [route_type]
    assert result.netex.find("//n:ServiceJourney/n:TransportSubmode/*/text()") == [submode]


@pytest.mark.parametrize(
    ("colour", "text"),
    [("000000", "FFFFFF"), ("0000FF", "FFFFFF"), ("FFFF00", "000000"), ("808080", "000000")],
)
def test_text_takes_the_higher_contrast(colour, text):
    assert readable_on(colour) == text


@pytest.mark.parametrize(
    ("traits", "short_name"),
    [
        ({}, "Os 5001"),
        ({"category": None, "traffic": "C2"}, "R 5001"),
        ({"category": 9010}, "ES 5001"),
        ({"category": 4242, "traffic": "C3"}, "Sp 5001"),
        ({"name": "Vltava"}, "Os 5001 Vltava"),
    ],
)
def test_a_trip_is_named_by_category_number_and_name(convert, traits, short_name):
    assert convert(path(**traits)).gtfs.column("trips", "trip_short_name") == [short_name]


def test_an_ordinary_path_has_its_first_number(convert):
    points = [at("A", "08:00", number=3067), at("B", "08:10", number=3066), at("C", "08:20")]
    assert convert(path(points)).trips[0]["trip_short_name"] == "Os 3067"


def test_a_reroute_without_its_original_has_its_lowest_number(convert):
    points = [at("A", "08:00", number=91004), at("B", "08:10", number=301004)]
    result = convert(path(points, replaces="ABSENT"))
    assert result.trips[0]["trip_short_name"] == "Os 1004"
    assert result.counts["replaced_path_absent"] == 1


def test_the_agency_is_the_responsible_undertaking(convert):
    (agency,) = convert(path(operator="3246")).gtfs.tables["agency"]
    assert (agency["agency_name"], agency["agency_url"]) == ("RegioJet", "https://regiojet.cz")


def test_an_unknown_operator_gets_the_portal_and_no_guess(convert):
    result = convert(path(operator="9876"))
    assert result.gtfs.column("agency", "agency_url") == ["https://portal.cisjr.cz/"]
    assert result.details("unknown_operator") == ["operator 9876"]


@pytest.mark.parametrize(
    ("destination", "headsign"),
    [
        (("Budapest-Nyugati", "HU10017"), "Budapest-Nyugati"),
        (("Warszawa Grochów", "PL03855"), "Warszawa"),
        (("Praha-Smíchov", "CZ57226"), "C"),
    ],
)
def test_the_headsign_shows_the_destination_abroad(convert, destination, headsign):
    assert convert(path(destination=destination)).trips[0]["trip_headsign"] == headsign


def test_a_train_cut_short_does_not_promise_its_destination_abroad(convert):
    result = convert(path(destination=("Wien Hbf", "AT01003")), cancellation(section="BC"))
    assert result.trips[0]["trip_headsign"] == "B"


def test_trips_that_run_the_same_way_share_a_direction_whatever_their_number(convert):
    result = convert(
        path(OUT, WEEK, "1", line=5, number=5001),
        path(BACK, WEEK, "2", line=5, number=5002),
        path("B 11:00, C 11:10", core="3", line=5, number=5004),
        path("B 12:00, A 12:10", core="4", line=5, number=5003),
    )
    assert result.gtfs.column("trips", "direction_id") == ["0", "1", "0", "1"]


def test_adding_a_message_changes_no_other_id(convert):
    messages = [path(OUT, WEEK, "M", line=5), path(BACK, "2026-06-02", "N")]
    added = path("B 05:00, D 05:20", "2026-05-01", "A", operator="3189", number=1)
    before, after = convert(*messages).gtfs, convert(added, *messages).gtfs
    for table in "trips", "routes", "stops", "stop_times", "calendar", "calendar_dates", "shapes":
        assert all(row in after.tables[table] for row in before.tables[table])
    assert len(after.trips) == 3


def test_a_cancellation_keeps_the_trip_id(convert):
    before, after = convert(path(OUT, WEEK)), convert(path(OUT, WEEK), cancellation())
    assert list(before.gtfs.trips) == list(after.gtfs.trips) == ["0054_PATH1_00_2026_1"]


def test_an_international_route_is_named_by_its_real_ends(convert):
    berlin, budapest = ("Berlin Hbf (tief)", "DE10871"), ("Budapest-Nyugati", "HU10017")
    result = convert(
        path("Q 08:00, A 08:10, B 08:20", category=50, origin=berlin, destination=budapest)
    )
    assert names(result) == [("EC", "Berlin Hbf – Budapest-Nyugati")]


def test_a_route_without_a_label_shows_no_category_that_a_trip_lacks(convert):
    result = convert(
        path(OUT, WEEK, line=987654), path(BACK, core="SP", line=987654, category=122, number=2)
    )
    assert names(result) == [("", "A – C")]


def test_a_line_is_named_by_the_whole_way_of_a_train_that_changes_its_category(convert):
    points = [at("A", "08:00", category=50), at("B", "08:10"), at("C", "08:20")]
    result = convert(path(points, line=99999))
    assert len(result.trips) == 2
    assert result.gtfs.column("routes", "route_long_name") == ["A – C"]


def test_routes_that_would_share_a_name_are_told_apart_and_keep_their_ids(convert):
    result = convert(
        path("C 08:00, B 08:05, A 08:10", WEEK, destination=("P",)),
        path("C 09:00, A 09:10, Q 09:20", core="FURTHER", number=5003, destination=("P",)),
    )
    assert {key: route["route_long_name"] for key, route in result.gtfs.routes.items()} == {
        "Os-CZ90001-CZ90003_1154_rail": "C – P",
        "Os-CZ90003-DE90002_1154_rail": "C – Q – P",
    }


def test_of_two_lines_with_one_label_and_name_the_smaller_is_named_by_its_ends(convert, write):
    rows = "code,label,name\n7001,S1,Město – Venkov\n7002,S1,Město – Venkov"
    result = convert(
        path(line=7001),
        path("A 09:00, X 09:20", WEEK, "B", number=3, line=7002),
        mappings=write(files={"lines.csv": rows}),
    )
    assert result.gtfs.column("routes", "route_long_name") == ["A – C", "Město – Venkov"]


def test_two_lines_with_one_name_and_the_same_ends_are_told_apart(convert):
    result = convert(path(line=9998), path("A 09:00, C 09:20", core="B", number=3, line=9999))
    assert result.gtfs.column("routes", "route_long_name") == ["A – C", "A – C (L9999)"]


@pytest.mark.parametrize(("types", "bus"), [("basic", "3"), ("extended", "714")])
def test_each_operator_has_a_route_for_buses_that_realtime_may_add(convert, types, bus):
    result = convert(path(), path(core="PRIVATE", number=7, operator="3246"), route_types=types)
    spare = [
        row for row in result.gtfs.tables["routes"] if row["route_id"] not in result.gtfs.routes
    ]
    assert [list(row.values())[:5] for row in spare] == [
        [f"NAD_{operator}_bus", operator, "NAD", "Náhradní autobus za vlak", bus]
        for operator in ("1154", "3246")
    ]


def test_a_direction_carries_on_through_trips_that_overlap(convert):
    result = convert(
        path("A 08:00, B 08:10, C 08:20, D 08:30", WEEK, "1", line=5, number=5001),
        path("C 09:00, D 09:10, E 09:20", core="2", line=5, number=5002),
        path("D 10:00, E 10:10", core="3", line=5, number=5004),
    )
    assert result.gtfs.column("trips", "direction_id") == ["0", "0", "0"]


def test_where_the_numbers_do_not_decide_the_longest_way_north_is_direction_0(convert):
    """Both trains end at X, the northernmost station, and pass B and C in opposite directions."""
    result = convert(
        path("D 08:00, C 08:10, B 08:20, X 08:40", core="1", line=5, number=5001),
        path("A 09:00, B 09:10, C 09:20, D 09:30, X 09:40", core="2", line=5, number=5003),
    )
    assert result.gtfs.column("trips", "direction_id") == ["0", "1"]


def test_a_train_without_a_number_counts_as_even(convert):
    assert convert(path(OUT, line=5, number=None)).gtfs.column("trips", "direction_id") == ["1"]


def test_a_train_whose_start_is_cancelled_does_not_come_from_abroad(convert):
    points = [at("A", "08:00"), at("B", "08:10", "0029"), at("C", "08:20")]
    result = convert(path(points, origin=("Wien Hbf", "AT01003")), cancellation(section="AB"))
    assert result.gtfs.column("stop_times", "pickup_type") == ["0", "0"]


def test_a_route_that_starts_at_a_later_leg_is_named_by_that_leg(convert):
    points = [at("A", "08:00"), at("B", "08:10", category=157), at("C", "08:20")]
    assert [name for _, name in names(convert(path(points)))] == ["A – B", "B – C"]


def test_a_train_that_runs_empty_to_the_border_shows_no_destination_abroad(convert):
    points = [at("B", "08:00"), at("A", "08:10", traffic="C4"), at("Q", "08:20", "")]
    result = convert(path(points, destination=("Wien Hbf", "AT01003")))
    assert result.gtfs.column("trips", "trip_headsign") == ["A"]


def test_a_lines_text_colour_goes_with_its_colour_and_not_with_that_of_a_bus(convert, write):
    mappings = write(files={"lines.csv": "code,colour,text_colour\n5,000080,FFFF00\n"})
    result = convert(path(line=5), path(core="BUS", line=5, bus=1, number=7), mappings=mappings)
    text = {row["route_type"]: row["route_text_color"] for row in result.gtfs.routes.values()}
    assert text["2"] == "FFFF00" and text["3"] in ("000000", "FFFFFF")


@pytest.mark.parametrize(("number", "name"), [(300001, "Os 1"), (300000, "Os")])
def test_a_reroute_of_an_absent_path_has_its_last_five_digits(convert, number, name):
    result = convert(path(replaces="ABSENT", number=number))
    assert result.gtfs.column("trips", "trip_short_name") == [name]
