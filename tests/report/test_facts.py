"""report.json, the unplaced stops, and text that stays text."""

import csv
import re

import pytest

from cis2gtfs import ConversionError, pipeline
from tests.support.messages import MONDAY, WEEK, at, cancellation, note, path, system
from tests.support.running import Output, command


def test_messages_in_and_paths_out_add_up(convert):
    result = convert(
        path(),
        path(),
        path(core="TWIN", days="2026-06-02"),
        path(core="CANCELLED", number=2),
        cancellation(core="CANCELLED"),
        path(core="REPLACED", number=3),
        path("A 09:00, C 09:20", core="DETOUR", replaces="REPLACED"),
        path(core="PRIVATE", operator="3246"),
        path(core="EMPTY", traffic="C4"),
        path("A 09:00, C 08:20", core="BACKWARD"),
        "junk",
        operators=["1154"],
    )
    assert result.report["messages"] == {
        "total": 11,
        "timetables": 9,
        "cancellations": 1,
        "skipped": 1,
        "superseded": 1,
    }
    assert result.report["paths"] == {
        "total": 8,
        "published": 2,
        "merged": 1,
        "cancelled": 1,
        "replaced": 1,
        "filtered_out": 1,
        "no_passenger_service": 1,
        "rejected": 1,
    }


def test_a_day_counts_vehicles_not_trips(convert):
    points = [at("A", "08:00", line=1), at("B", "08:10"), at("C", "08:20", bus=1), at("D", "08:40")]
    days = convert(path(points), path(days=WEEK, core="DAILY")).report["days"]
    assert days[:2] == [
        {"date": MONDAY, "trains": 2, "buses": 1},
        {"date": "2026-06-02", "trains": 1, "buses": 0},
    ]


def ending_at(name):
    return path([at("A", "08:00"), at("B", "08:10"), at(name, "08:20", code="CZ99999")])


def test_unplaced_stops_can_be_filled_in_and_passed_back(convert, stations, tmp_path):
    with pytest.raises(ConversionError, match=r"unplaced-stops\.csv"):
        convert(ending_at("Konečná"), output=tmp_path / "out")
    table = tmp_path / "out/unplaced-stops.csv"
    filled = table.read_bytes().replace(b",,,", b",50.0,15.3,")
    table.write_bytes(filled)
    result = convert(ending_at("Konečná"), output=tmp_path / "out", stations=[stations, table])
    assert result.on(MONDAY) == ["A 08:00, B 08:10, Konečná 08:20"]
    assert table.read_bytes() == filled


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_a_name_is_no_formula_in_a_spreadsheet(convert, name):
    folder = convert(ending_at(name), max_unplaced_percent=50).folder
    with (folder / "unplaced-stops.csv").open(encoding="utf-8-sig", newline="") as table:
        assert [row["name"] for row in csv.DictReader(table)] == [f"'{name}"]


def test_a_file_name_cannot_steer_the_terminal(write, stations, tmp_path):
    try:
        folder = write(path(), files={"a\x1b]0;title\x07\nPublished.xml": "junk"})
    except OSError:
        pytest.skip("the file system refuses such names")
    said = command("convert", folder, "--stations", stations, "-o", tmp_path / "out").output
    assert "a ]0;title Published.xml" in said
    assert not {"\x1b", "\x07"} & set(said)
    assert "\x1b" not in Output(tmp_path / "out").examples("message_skipped")[0]["file"]


def test_the_integrated_systems_and_the_reference_data_are_listed(convert, stations):
    dated = stations.rename(stations.with_name("SR70-2026-08-15.csv"))
    report = convert(path(parameters=[system(11), system(21)]), stations=[dated]).report
    assert report["systems"] == [{"id": "PID", "name": "Pražská integrovaná doprava", "trips": 1}]
    assert report["reference"] == [{"kind": "stations", "file": str(dated), "date": "2026-08-15"}]


def test_a_finding_counts_each_train_even_if_they_share_their_itinerary(convert):
    points = [at("A", "08:00"), at("B", "08:10/08:12", "0002", bus=1), at("C", "08:30")]
    marks = [note(17, "A", "CZ99999")]
    result = convert(*(path(points, core=f"P{n}", number=n, parameters=marks) for n in range(1, 6)))
    for code in "call_added", "value_guessed":
        assert [example["train"] for example in result.examples(code)] == list("12345")


def test_running_out_of_memory_ends_in_one_line_and_a_failed_report(
    write, stations, tmp_path, monkeypatch
):
    monkeypatch.setattr(pipeline, "build", lambda *_: bytearray(1 << 60))
    run = command("convert", write(path()), "--stations", stations, "-o", tmp_path / "out", "-q")
    (line,) = run.stderr.splitlines()
    assert (run.exit_code, line.startswith("Error: The computer ran out of memory.")) == (1, True)
    assert Output(tmp_path / "out").report["verdict"] == "failed"


@pytest.mark.slow
def test_timings_are_shown_on_request_and_change_no_file(write, stations, tmp_path):
    def run(name, *options):
        said = command(
            "convert", folder, "--stations", stations, "-o", tmp_path / name, "-q", *options
        )
        return re.findall(r"\d s (.*)", said.stderr), {
            f.name: f.read_bytes() for f in (tmp_path / name).iterdir()
        }

    folder = write(path())
    (untimed, plain), (timed, files) = run("a"), run("b", "--timings")
    assert (untimed, files) == ([], plain)
    assert {"Reading", "Building the timetable", "Writing GTFS", "Publishing"} <= set(timed)
