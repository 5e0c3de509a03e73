import pytest

from tests.support.messages import (
    STATIONS_CSV,
    WEEK,
    at,
    calls,
    note,
    note_calendar,
    path,
    system,
    text_note,
)


def flags(trip):
    return trip["wheelchair_accessible"] + trip["bikes_allowed"] + trip["cars_allowed"]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        *[(code, "100") for code in (17, 34)],
        *[(code, "010") for code in (21, 22, 26, 27, 28, 29)],
        (36, "020"),
        (16, "001"),
        (46, "000"),
    ],
)
def test_notes_give_wheelchair_bicycle_and_car_carriage(convert, code, expected):
    assert flags(convert(path(parameters=[note(code)])).trips[0]) == expected


def test_a_property_needs_the_whole_leg(convert):
    assert flags(convert(path(parameters=[note(17, "A", "B")])).trips[0]) == "000"


def test_sections_add_up(convert):
    result = convert(path(parameters=[note(17, "A", "B"), note(34, "B", "C")]))
    assert flags(result.trips[0]) == "100"


def test_each_leg_has_its_own_properties(convert):
    points = [at("A", "08:00", line=1), at("B", "08:10", line=2), at("C", "08:20")]
    result = convert(path(points, parameters=[note(22, "A", "B"), note(36, "B", "C")]))
    assert [flags(trip) for trip in result.trips] == ["010", "020"]


def test_a_bus_inherits_no_equipment(convert):
    points = [at("A", "08:00"), at("B", "08:10/08:15", bus=1), at("C", "08:30")]
    result = convert(path(points, parameters=[note(17), note(22)]))
    assert [flags(trip) for trip in result.trips] == ["110", "000"]
    assert result.netex.find("//n:ServiceJourney[n:TransportMode='bus']/n:facilities") == []


def test_an_end_off_the_path_means_the_end_of_the_path(convert):
    result = convert(path(parameters=[note(17, "A", "HU10017"), note(22, "DE10871", "C")]))
    assert flags(result.trips[0]) == "110"


def test_a_note_that_lies_wholly_beyond_the_border_is_not_ours(convert):
    result = convert(path("A 08:00, Q 08:10", parameters=[note(16, "DE10871", "DE14461")]))
    assert flags(result.trips[0]) == "000"


@pytest.mark.parametrize(("occurrence", "expected"), [("", "000"), ("0", "000"), ("1", "100")])
def test_occurrences_count_from_zero(convert, occurrence, expected):
    marks = [note(17, "A", "B", occurrences=("", occurrence))]
    result = convert(path("A 08:00, B 08:10, C 08:20, B 08:30", parameters=marks))
    assert flags(result.trips[0]) == expected


def test_a_note_on_some_days_splits_the_trip(convert):
    marks = [note(22, calendar=1), *note_calendar(1, "2026-06-06..2026-06-07")]
    result = convert(path(days=WEEK, parameters=marks))
    assert {flags(trip): result.gtfs.days(trip) for trip in result.trips} == {
        "000": [f"2026-06-0{day}" for day in range(1, 6)],
        "010": ["2026-06-06", "2026-06-07"],
    }


def test_a_note_calendar_chains_after_227_days(convert):
    marks = [note(22, calendar=1), *note_calendar(1, "2026-01-05 2026-11-30")]
    result = convert(path(days="2026-01-05 2026-06-01 2026-11-30", parameters=marks))
    days = {flags(trip): result.gtfs.days(trip) for trip in result.trips}
    assert days == {"010": ["2026-01-05", "2026-11-30"], "000": ["2026-06-01"]}


def test_a_note_without_its_calendar_is_dropped_and_reported(convert):
    result = convert(path(parameters=[note(22, calendar=7)]))
    assert flags(result.trips[0]) == "000"
    assert "its calendar 7 is missing" in result.details("note_dropped")[0]


def test_free_text_and_unknown_notes_reach_netex(convert):
    result = convert(path(parameters=[text_note("Jen <s> psy\n& kočkami | ano"), note(777)]))
    texts = result.netex.find("//n:Notice/n:Text/text()")
    assert sorted(texts) == ["Jen <s> psy & kočkami | ano", "Poznámka 777"]
    assert result.details("unknown_code") == ["note 777"]


def test_an_integrated_system_is_a_tariff_zone_of_its_stations(convert):
    result = convert(path(parameters=[system(11, "A", "B")]))
    assert result.netex.find("//n:TariffZone/n:Name/text()") == ["PID P"]
    assert result.netex.find("//n:StopPlace[n:tariffZones]/n:Name/text()") == ["A", "B"]
    assert "fare_attributes" not in result.gtfs.tables


@pytest.mark.parametrize(("shown", "pickups"), [(False, "00100"), (True, "02100")])
def test_a_compulsory_reservation_as_pickup_type(convert, shown, pickups):
    points = [*calls("A 08:00, B 08:10"), at("C", "08:20", "0029"), *calls("D 08:30, E 08:40")]
    result = convert(path(points, parameters=[note(20, "B", "D")]), reservations=shown)
    assert "".join(result.gtfs.column("stop_times", "pickup_type")) == pickups


def test_a_ban_on_a_part_of_the_leg_leaves_bicycles_unknown(convert):
    assert flags(convert(path(parameters=[note(22), note(36, "A", "B")])).trips[0]) == "000"


@pytest.mark.parametrize(("count", "skipped"), [(100, 0), (101, 1)])
def test_a_message_with_over_100_dated_notes_is_skipped(convert, count, skipped):
    notes = [note(17, calendar="1")] * count + note_calendar(1, WEEK)
    result = convert(path(), path(core="MANY", number=7, parameters=notes))
    assert (len(result.trips), len(result.details("message_skipped"))) == (2 - skipped, skipped)


def test_the_marks_about_connections_are_notices_at_their_calls(convert):
    points = [
        at("A", "08:00", "0001 0033"),
        at("X", "08:05", "CZ05"),
        at("B", "08:10", "0001 0033"),
        at("C", "08:20", "0001 CZ05"),
        at("D", "08:30", "0001 0033"),
        at("E", "08:40", "0001 0033"),
    ]
    feed = convert(path(points, parameters=[note(17, "A", "E")])).netex
    found = [
        [ref.get("ref").replace("-", ":").rpartition(":")[2] for ref in assignment]
        for assignment in feed.find("//n:NoticeAssignment")
    ]
    assert found == [["17"], ["0033", "1", "2"], ["0033", "4", "4"], ["CZ05", "3", "3"]]
    assert "Vlak nečeká na žádné přípoje" in feed.find("//n:Notice/n:Text/text()")


def test_a_merged_journey_has_the_marks_that_hold_on_all_its_days(convert):
    def marked(second):
        return [at("A", "08:00", "0001 0033"), at("B", "08:10", second), at("C", "08:20")]

    result = convert(path(marked("0001 0033")), path(marked("0001"), "2026-06-02", "TWIN"))
    assert len(result.trips) == 1
    assert [ref[-1] for ref in result.netex.find("//n:EndPointInPatternRef/@ref")] == ["1"]


def test_a_departure_for_abroad_keeps_its_mark(convert):
    points = [at("B", "07:30"), at("A", "07:47/07:55", "0001 0033"), at("Q", "08:05", "")]
    feed = convert(path(points, destination=("P",))).netex
    assert [ref[-1] for ref in feed.find("//n:StartPointInPatternRef/@ref")] == ["2"]


def test_a_note_at_the_last_call_alone_is_published(convert):
    feed = convert(path(parameters=[text_note("Výstup vlevo", "C", "C")])).netex
    assert any("Výstup vlevo" in text for text in feed.find("//n:Notice/n:Text/text()"))


@pytest.mark.parametrize(("way", "holds"), [("A 08:00, Q 08:30", "0"), ("A 08:00, B 08:30", "1")])
def test_a_note_between_stations_abroad_lies_beyond_a_path_that_goes_abroad(convert, way, holds):
    result = convert(path(way, parameters=[note(17, "SK10001", "HU10002")]))
    assert result.gtfs.column("trips", "wheelchair_accessible") == [holds]


@pytest.mark.parametrize(("end", "holds"), [("SK10002", "0"), ("HU10002", "1")])
def test_a_train_in_transit_has_only_a_note_that_spans_two_countries(convert, write, end, holds):
    own = write(files={"own.csv": f"{STATIONS_CSV}PL90001,Z,50.0,15.35\n"})
    points = [*calls("Q 08:00, A 08:10, B 08:20"), at("Z", "08:40", code="PL90001")]
    message = path(points, parameters=[note(17, "SK10001", end)])
    assert flags(convert(message, stations=[own / "own.csv"]).trips[0])[0] == holds


def test_free_text_holds_on_a_bus(convert):
    feed = convert(path(bus=1, parameters=[text_note("Bez psů")])).netex
    assert feed.find("//n:Notice/n:Text/text()") == ["Bez psů"]


def test_the_trip_with_the_most_days_has_the_plain_id(convert):
    marks = [note(22, calendar=1), *note_calendar(1, "2026-06-06..2026-06-07")]
    trips = convert(path(days=WEEK, parameters=marks)).gtfs.trips
    assert flags(trips["0054_PATH1_00_2026_1"]) == "000"


def test_a_section_that_reaches_one_call_gives_a_zone_and_no_note(convert):
    points = [*calls("A 08:00, B 08:10"), at("C", "08:20", ""), at("D", "08:30")]
    feed = convert(path(points, parameters=[system(11, "C", "D"), note(17, "C", "D")])).netex
    assert feed.find("//n:StopPlace[n:tariffZones]/n:Name/text()") == ["D"]
    assert "11:3-3" in feed.find("//n:ServiceJourney//n:Value/text()")
    assert feed.find("//n:Notice") == []


@pytest.mark.parametrize(
    ("station", "on_arrival", "leg"), [("A", 1, "1"), ("B", 1, "1"), ("B", 0, "2"), ("C", 0, "2")]
)
def test_a_note_at_one_call_is_on_the_leg_that_arrives_or_leaves(convert, station, on_arrival, leg):
    points = [at("A", "08:00", line=1), at("B", "08:10", line=2), at("C", "08:20")]
    name, value = note(17, station, station)
    marks = [(name, value.replace("|0|", f"|{on_arrival}|"))]
    feed = convert(path(points, parameters=marks)).netex
    noted = feed.find("//n:ServiceJourney[.//n:NoticeAssignment]/@id")
    assert [journey[-1] for journey in noted] == [leg]


@pytest.mark.parametrize(
    ("points", "section"),
    [("A 08:00, B 08:10, C 08:20", "11:1-2"), ("A 08:00, B 08:10, C 08:20, A 08:30", "11:2-4")],
)
def test_an_end_before_the_start_is_a_second_visit_or_else_the_start(convert, points, section):
    feed = convert(path(points, parameters=[system(11, "B", "A")])).netex
    assert section in feed.find("//n:ServiceJourney//n:Value/text()")
