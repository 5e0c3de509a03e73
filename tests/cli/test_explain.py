"""`cis2gtfs explain`."""

import json
import re

import pytest

from tests.support.messages import MONDAY, at, cancellation, dates, path
from tests.support.running import command
from tests.support.shared import EXAMPLES

WEEKDAYS = [day for day in dates("2026-06-01..2026-06-26") if day.weekday() < 5]
FILES = {
    "train.xml": path(
        [at("A", "08:00"), at("B", "08:10", "0030"), at("C", "08:20")], WEEKDAYS, name="Šohaj"
    ),
    "cancel.xml": cancellation("2026-06-02", created="2026-05-20T14:30:00"),
    "section.xml": cancellation("2026-06-04", section=("B", "C")),
    "detour.xml": path(
        [at("A", "08:05"), at("B", "08:15", bus=1), at("C", "08:45")],
        "2026-06-03",
        "DETOUR",
        replaces="PATH1",
        created="2026-05-21T09:00:00",
        number=95001,
    ),
    "other.xml": path(core="OTHER", number=7, name="Šohaj expres"),
}


@pytest.fixture
def explain(write, stations):
    folder = write(files=FILES)

    def explain(*options, exits=0):
        result = command("explain", folder, "--stations", stations, *options)
        assert result.exit_code == exits, result.output
        return result.output.replace(f"{folder.as_posix()}/", "")

    return explain


@pytest.mark.parametrize(
    "train",
    [
        "5001",
        "Os 5001",
        "95001",
        "PATH1",
        "sohaj",
        "0054_DETOUR_00_2026_2",
        "cz:0054_PATH1_00_2026_1_x1-2",
    ],
)
def test_each_path_with_its_days_calls_and_trips(explain, convert, train):
    said = explain("--train", train)
    assert said.startswith("Train 5001 has 2 paths.")
    assert "Mon–Fri from 2026-06-01 to 2026-06-26" in said
    assert "B (on request)" in said
    assert "OTHER" not in said
    for trip_id in convert(files=FILES).gtfs.trips:
        assert (f"{trip_id}:" in said) == ("OTHER" not in trip_id)


@pytest.mark.parametrize(
    ("day", "verdict", "reason"),
    [
        ("2026-06-01", "runs", "by its timetable train.xml, made 2026-01-01 10:00:00"),
        ("2026-06-02", "does not run", "cancelled by cancel.xml, made 2026-05-20 14:30:00"),
        ("2026-06-03", "runs", "replaced by the reroute 0054_DETOUR_00_2026 (detour.xml, made "),
        ("2026-06-03", "runs", "B 08:15 – C 08:45, by replacement bus"),
        ("2026-06-04", "runs", "cancelled from B to C by section.xml"),
        ("2026-06-06", "does not run", "None of its paths is planned for that day."),
    ],
)
def test_a_date(explain, day, verdict, reason):
    said = explain("--train", 5001, "--date", day)
    assert reason in said.split(f"On {day}, train 5001 {verdict}.")[1]


def test_an_unknown_train(explain):
    assert "the nearest number is 5001" in explain("--train", 5010, exits=1)


def test_a_part_of_a_name_and_an_unknown_one(explain):
    assert explain("--train", "expres").startswith("Train 7 has 1 path.")
    assert "the nearest name is Šohaj." in explain("--train", "Šuhaj", exits=1)


def test_json(explain):
    told = json.loads(explain("--train", 5001, "--date", "2026-06-03", "--json"))
    assert told["runs"] is True
    assert told["trip_ids"] == ["0054_DETOUR_00_2026_1", "0054_DETOUR_00_2026_2"]
    original, detour = told["paths"]
    assert set(original["planned_days"]) - set(original["days"]) == {"2026-06-02", "2026-06-03"}
    assert [(c["kind"], c["file"], c["section"]) for c in original["changes"]] == [
        ("cancellation", "section.xml", ["B", "C"]),
        ("cancellation", "cancel.xml", None),
        ("reroute", "detour.xml", None),
    ]
    bus = detour["trips"][1]
    assert (bus["mode"], bus["calls"][1]["arrival"]) == ("bus", {"time": "08:45", "day": 0})
    assert json.loads(explain("--train", 5001, "--date", "2026-06-02", "--json"))["runs"] is False


@pytest.mark.parametrize("onward", [{"number": 5001}, {"number": 77, "bus": 1}])
def test_a_train_that_runs_on_as_another_path_has_the_headsign_of_the_feed(
    convert, write, stations, onward
):
    folder = write(path(line=1), path("C 08:25, D 08:35", core="ONWARD", line=1, **onward))
    assert convert(inputs=folder).gtfs.trips["0054_PATH1_00_2026_1"]["trip_headsign"] == "D"
    asked = "explain", folder, "--stations", stations, "--train", 5001
    assert "Calls     Os 5001 to D," in command(*asked).output
    assert {
        t["headsign"]
        for p in json.loads(command(*asked, "--json").stdout)["paths"]
        for t in p["trips"]
    } == {"D"}


def test_a_stop_that_the_bundled_table_lacks_is_marked(write):
    points = [at("Kolín", "08:00", code="CZ53414"), at("Nová", "08:10", code="CZ99999")]
    lines = command("explain", write(path(points)), "--train", 5001).stdout.splitlines()
    marked = [line for line in lines if "position" in line]
    assert len(marked) == 1 and "Nová" in marked[0]


def test_a_bus_with_the_trains_number_is_part_of_its_story(write, stations):
    bus = path("A 08:00, C 08:40", core="BUS", number=305001, bus=1)
    words = "explain", write(path(), cancellation(), bus), "--stations", stations, "--train", 5001
    text = command(*words, "--date", MONDAY).stdout
    assert f"On {MONDAY}, train 5001 is replaced by a bus." in text
    assert "Trip 0054_BUS_00_2026_1: A 08:00 – C 08:40, by replacement bus" in text


def test_a_linked_bus_of_another_number_is_named_on_its_days(write, stations):
    bus = path("C 08:25, D 08:40", core="BUS", number=7, bus=1, line=1)
    inputs = write(path(days="2026-06-01..2026-06-02", line=1), bus)
    words = "explain", inputs, "--stations", stations, "--train", 5001, "--date"
    told = "It goes on as Os 7, 0054_BUS_00_2026_1: C 08:25 – D 08:40, by replacement bus."
    assert told in command(*words, MONDAY).stdout
    assert "goes on" not in command(*words, "2026-06-02").stdout


def test_the_day_may_count_from_today(write, stations):
    (config := write() / "own.toml").write_text('today = "2026-05-31"')
    words = "explain", write(path()), "--stations", stations, "--train", 5001, "--config", config
    assert f"On {MONDAY}, train 5001 runs." in command(*words, "--date", "today+1").stdout


def test_it_answers_in_czech_and_its_json_does_not():
    asked = "explain", EXAMPLES / "timetable", "--date", "2026-12-24", "--language", "cs", "--train"
    said = command(*asked, 801).stdout.replace("\xa0", " ").splitlines()
    assert (said[0], said[-2]) == ("Vlak 801 má 2 trasy.", "Dne 24. 12. 2026 vlak 801 nejede.")
    assert said[-1].startswith("  Trasa 0054_EXAMPLE00801_00_2027 je odřeknuta zprávou ")
    assert {
        len(re.match(r"  \S+ +", line)[0]) for line in said[2:-2] if re.match(r"  \S", line)
    } == {12}
    assert "is cancelled by" in command(*asked, 801, "--json").stdout
    assert "Ve vstupu není vlak 802; nejbližší číslo je 801." in command(*asked, 802).stderr
