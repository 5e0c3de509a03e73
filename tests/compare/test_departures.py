"""`cis2gtfs departures`."""

import json

import pytest

from tests.support.messages import WEEK, at, path
from tests.support.running import command


def board(output, station, day):
    result = command("departures", output.gtfs.path, "--station", station, "--date", day, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_a_board(convert):
    output = convert(
        path([at("A", "08:00"), at("B", "08:10/08:11", "0030"), at("C", "08:20")], line=1),
        path(
            [at("A", "07:00"), at("B", "07:10/07:15", bus=1), at("D", "07:50")],
            core="BUS",
            number=2,
        ),
        path("A 09:00, B 09:10", core="ENDS", number=3),
        path([at("A", "10:00"), at("B", "10:10", "0029"), at("C", "10:20")], core="SETS", number=4),
    )
    label = output.gtfs.route(output.gtfs.trips["0054_PATH1_00_2026_1"])["route_short_name"]
    said = command("departures", output.folder, "--station", "b", "--date", "1.6.2026").output
    assert [line.split() for line in said.splitlines()] == [
        ["B,", "2026-06-01:", "2", "departures"],
        ["07:15", "Os", "2", "Os", "D", "bus"],
        ["08:11", "Os", "5001", label, "C", "on", "request"],
    ]


def test_a_train_after_midnight_stands_on_the_next_day(convert):
    output = convert(path("A 23:50, B 00:10+1, C 00:20+1"), path("G 08:00, H 08:10", WEEK, "OTHER"))
    assert board(output, "B", "2026-06-01")["departures"] == []
    (departure,) = board(output, "B", "2026-06-02")["departures"]
    assert departure["departure"] == "2026-06-02T00:10:00+02:00"


@pytest.mark.parametrize("night", ["2026-03-29", "2026-10-25"])
def test_a_night_when_the_clocks_change(convert, night):
    output = convert(path("A 00:30, B 01:30, C 03:30, D 04:00", night))
    times = [[d["time"] for d in board(output, name, night)["departures"]] for name in "ABC"]
    assert times == [["00:30"], ["01:30"], ["03:30"]]


@pytest.fixture
def named(convert, edited):
    names = {"A": "Žďár", "B": "Žďár nad Sázavou", "C": "Žďárec", "D": "Praha hlavní nádraží"}

    def rename(table, text):
        for letter, name in names.items() if table == "stops.txt" else ():
            text = text.replace(f",{letter},", f",{name},")
        return text

    return edited(convert(path("A 08:00, B 08:10, C 08:20, D 08:30")), rename)


@pytest.mark.parametrize(
    ("asked", "found"),
    [
        ("ZDAR", "Žďár"),
        ("sazavou", "Žďár nad Sázavou"),
        ("Praha hl.n.", "Praha hlavní nádraží"),
        ("CZ90003", "Žďárec"),
    ],
)
def test_names(named, asked, found):
    said = command("departures", named, "--station", asked, "--date", "2026-06-01").output
    assert said.startswith(f"{found}, 2026-06-01")


def test_an_ambiguous_name_an_unknown_one_and_a_day_outside_the_feed(named):
    def said(station, day="2026-06-01"):
        result = command("departures", named, "--station", station, "--date", day)
        return result.exit_code, result.stderr

    status, error = said("zda")
    assert status == 1
    assert "Žďár (CZ90001), Žďár nad Sázavou (CZ90002), Žďárec (CZ90003)" in error
    assert "Did you mean 'Žďárec'?" in said("Žďáreček")[1]
    assert "covers 2026-06-01 to 2026-06-01 only" in said("zdar", "2026-07-01")[1]
    assert said("zdar", "soon")[0] == 2


def test_a_table_in_a_code_page_is_refused_and_not_garbled(convert, edited):
    def saved(table, text):
        return text.replace(",A,", ",Žďár,").encode("cp1250" if table == "stops.txt" else "utf-8")

    result = command("departures", edited(convert(path()), saved), "--station", "B")
    assert (result.exit_code, "stops.txt is not UTF-8" in result.stderr) == (1, True)


def test_a_day_runs_from_midnight_to_just_before_the_next(convert):
    times = "00:00", "23:59:59"
    trains = [
        path(f"A {time}, B 00:10+{n}", WEEK, f"P{n}", number=n + 1) for n, time in enumerate(times)
    ]
    found = board(convert(*trains), "A", "2026-06-03")["departures"]
    assert [entry["departure"] for entry in found] == [
        "2026-06-03T00:00:00+02:00",
        "2026-06-03T23:59:59+02:00",
    ]


def test_of_two_names_that_fit_the_one_that_begins_as_typed_is_meant(convert):
    points = [
        at("Praha-Hlubočepy", "08:00", code="CZ90001"),
        at("Praha hlavní nádraží", "08:10", code="CZ90002"),
    ]
    output = convert(path(points))
    for typed, meant in ("praha hl", "CZ90002"), ("praha-hlu", "CZ90001"):
        assert board(output, typed, "2026-06-01")["station_id"] == meant


@pytest.mark.parametrize(
    ("start", "day", "warned"),
    [
        ("2026-06-03", "2026-06-03", True),
        ("2026-06-03", "2026-06-04", False),
        (None, "2026-06-01", False),
    ],
)
def test_the_first_day_of_a_window_lacks_the_night_before(convert, start, day, warned):
    output = convert(path("A 23:50, B 00:01+1, C 00:10+1", WEEK), from_date=start)
    run = command("departures", output.folder, "--station", "B", "--date", day)
    assert ("the night before" in run.stderr) == warned


def test_the_columns_of_a_board_are_aligned_and_a_trip_without_a_sign_shows_its_end(foreign):
    feed = foreign(("1", "7", "A 08:00, Brno 08:10"), ("202", "1234", "A 09:00, B 09:10"))
    said = command("departures", feed, "--station", "A", "--date", "2026-06-01").stdout
    assert said.splitlines()[1:] == ["08:00  7     1    Brno  bus", "09:00  1234  202  B     bus"]


def test_a_call_at_two_stops_of_a_station_in_turn_is_one_departure(foreign):
    stops = "stop_id,stop_name,parent_station\nS,S,\nS1,S,S\nS2,S,S\nB,B,"
    feed = foreign(("1", "7", "S1 08:00, S2 08:02, B 08:10"), stops=stops)
    said = command("departures", feed, "--station", "S", "--date", "2026-06-01").stdout
    assert [line[:5] for line in said.splitlines()[1:]] == ["08:00"]


@pytest.mark.parametrize("asked", ["Praha hl. sever", "n. hl. Praha"])
def test_every_short_word_must_fit_and_in_its_order(named, asked):
    assert "no station" in command("departures", named, "--station", asked).stderr


@pytest.mark.parametrize(("count", "ending"), [(50, "(Ves149). Give"), (51, "(Ves149), …. Give")])
def test_fifty_stations_that_fit_are_listed(foreign, count, ending):
    feed = foreign(("1", "7", ", ".join(f"Ves{100 + n} 08:00" for n in range(count))))
    assert ending in command("departures", feed, "--station", "Ves").stderr
