import pytest

from tests.support.messages import MONDAY, WEEK, at, note, note_calendar, path, system, text_note

ORIGINAL = path(days=WEEK, line=1001, name="Vltava", parameters=[system(11), note(17)])


def on_monday(result):
    feed = result.gtfs
    return [
        (
            feed.route(trip)["route_short_name"],
            trip["trip_short_name"],
            trip["wheelchair_accessible"],
        )
        for trip in result.trips
        if MONDAY in feed.days(trip)
    ]


def test_line_name_system_and_notes_come_down_a_chain(convert):
    result = convert(
        ORIGINAL,
        path("A 08:05, B 08:15, C 08:25", core="FIRST", replaces="PATH1"),
        path("A 08:07, X 08:15, C 08:30", core="SECOND", replaces="FIRST"),
        ids=["PID"],
    )
    assert result.on(MONDAY) == ["A 08:07, X 08:15, C 08:30"]
    assert on_monday(result) == [("S1", "Os 5001 Vltava", "1")]
    assert "11:1-3" in result.netex.find(
        "//n:ServiceJourney[contains(@id, 'SECOND')]//n:Value/text()"
    )


def test_what_a_reroute_states_stands(convert):
    own = path(core="R", replaces="PATH1", line=1002, name="Labe", parameters=[system(80)])
    assert on_monday(convert(ORIGINAL, own)) == [("S2", "Os 5001 Labe", "1")]
    assert convert(ORIGINAL, own, ids=["PID"]).on(MONDAY) == []


def test_each_location_keeps_its_own_line(convert):
    points = [at("A", "08:00", line=1001), at("B", "08:10", line=1002), at("C", "08:20")]
    result = convert(path(points, WEEK), path("B 08:15, C 08:25", core="R", replaces="PATH1"))
    assert on_monday(result) == [("S2", "Os 5001", "0")]


def test_a_train_cut_back_to_outside_the_system_leaves_it(convert):
    original = path("A 08:00, B 08:10, C 08:20, D 08:30", WEEK, parameters=[system(11, "A", "B")])
    result = convert(original, path("C 08:20, D 08:30", core="R", replaces="PATH1"), ids=["PID"])
    assert result.on(MONDAY) == []


def test_a_system_keeps_its_days(convert):
    dated = [
        system(11, calendar="1"),
        *note_calendar(1, "2026-06-02..2026-06-07", "CZCalendarIPTS"),
    ]
    reroute = path("A 09:00, C 09:20", "2026-06-01..2026-06-02", "R", replaces="PATH1")
    result = convert(path(days=WEEK, parameters=dated), reroute, ids=["PID"])
    assert (result.on(MONDAY), result.on("2026-06-02")) == ([], ["A 09:00, C 09:20"])


@pytest.mark.parametrize(
    ("points", "traits", "kept"),
    [
        ("G 09:00, H 09:10", {"line": 1002}, True),
        ("G 09:00, H 09:10", {"line": 1109}, True),
        ("G 09:00, H 09:10", {"line": 6002}, False),  # Brno has an S2 too.
        ("G 09:00, H 09:10", {"line": 9999}, False),
        ("C 09:00, D 09:10", {"line": 9999}, True),
        ("C 09:00, D 09:10", {}, False),
        ("B 09:00, C 09:10", {}, True),
        ("B 09:00, C 09:10", {"category": 50}, False),
        ("B 09:00, C 09:10", {"replaces": None}, False),
        ("B 09:00, C 09:10", {"replaces": None, "bus": 1}, True),
    ],
)
def test_without_its_original_a_reroute_is_judged_by_line_and_stations(
    convert, points, traits, kept
):
    orphan = path(points, core="R", number=7, **{"replaces": "ABSENT"} | traits)
    result = convert(path(line=9999, parameters=[system(11)]), orphan, ids=["PID"])
    assert (len(result.trips), result.counts.get("system_guessed", 0)) == (1 + kept, kept)


def test_the_days_of_a_system_move_with_a_reroute_that_leaves_after_midnight(convert):
    dated = [system(11, calendar="1"), *note_calendar(1, MONDAY, "CZCalendarIPTS")]
    moved = path(
        "A 00:10, C 00:30",
        "2026-06-02..2026-06-03",
        "R",
        replaces="PATH1",
        original_days="2026-06-01..2026-06-02",
    )
    result = convert(path("A 23:30, C 23:50", WEEK, parameters=dated), moved, ids=["PID"])
    assert (result.on("2026-06-02"), result.on("2026-06-03")) == (["A 00:10, C 00:30"], [])


def test_another_station_stands_in_for_the_last_one_of_a_system(convert):
    result = convert(ORIGINAL, path("A 08:00, B 08:10, X 08:25", core="R", replaces="PATH1"))
    assert "11:1-3" in result.netex.find("//n:ServiceJourney[contains(@id, '_R_')]//n:Value/text()")


def test_another_station_stands_in_for_the_first_one_of_a_system(convert):
    result = convert(ORIGINAL, path("X 07:55, B 08:10, C 08:20", core="R", replaces="PATH1"))
    assert "11:1-3" in result.netex.find("//n:ServiceJourney[contains(@id, '_R_')]//n:Value/text()")


def test_a_reroute_that_shares_no_location_takes_the_first_line_of_its_original(convert):
    points = [at("A", "08:00", line=1001), at("B", "08:10", line=1002), at("C", "08:20")]
    result = convert(path(points, WEEK), path("G 08:15, H 08:25", core="R", replaces="PATH1"))
    assert on_monday(result) == [("S1", "Os 5001", "0")]


def test_the_days_of_a_system_stay_if_a_reroute_has_other_days_than_it_takes(convert):
    dated = [system(11, calendar="1"), *note_calendar(1, MONDAY, "CZCalendarIPTS")]
    days = "2026-06-01..2026-06-02"
    reroute = path("A 09:00, C 09:20", days, "R", replaces="PATH1", original_days=MONDAY)
    result = convert(path(days=WEEK, parameters=dated), reroute, ids=["PID"])
    assert (result.on(MONDAY), result.on("2026-06-02")) == (["A 09:00, C 09:20"], [])


def test_a_reroute_that_states_a_line_on_a_part_inherits_it_on_the_rest(convert):
    points = [at("A", "08:05"), at("B", "08:15", line=1002), at("C", "08:25")]
    result = convert(ORIGINAL, path(points, core="R", replaces="PATH1"))
    assert [line for line, *_ in on_monday(result)] == ["S1", "S2"]


def test_a_train_cut_back_to_the_last_station_of_a_system_leaves_it(convert):
    original = path(days=WEEK, parameters=[system(11, "A", "B")])
    result = convert(original, path("B 08:11, C 08:20", core="R", replaces="PATH1"))
    assert result.netex.find("//n:ServiceJourney[contains(@id, '_R_')]//n:Value[.='11:1-1']") == []
    assert result.netex.find("//n:ServiceJourney[contains(@id, 'PATH1')]//n:Value[.='11:1-2']")


@pytest.mark.parametrize(
    ("points", "stated", "flags"),
    [
        ("A 08:05, B 08:15, C 08:25", [], ["11"]),
        ("B 08:15, C 08:25", [system(10, "B")], ["11"]),
        ("A 08:05, B 08:15, C 08:25", [note(22)], ["01"]),
        ("A 08:05, B 08:15, C 08:25", [text_note("Jiná souprava")], ["00"]),
        ("A 08:05, B 08:15, X 08:25", [], ["00"]),
        ([at("A", "08:05"), at("B", "08:15", bus=1), at("C", "08:35")], [], ["11", "00"]),
    ],
)
def test_a_silent_reroute_keeps_the_notes_where_it_shares_the_way(convert, points, stated, flags):
    original = path(days=WEEK, parameters=[note(17), note(22)])
    feed = convert(original, path(points, core="R", replaces="PATH1", parameters=stated)).gtfs
    trips = (trip for key, trip in feed.trips.items() if "_R_" in key)
    assert [trip["wheelchair_accessible"] + trip["bikes_allowed"] for trip in trips] == flags
