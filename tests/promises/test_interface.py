"""A program written against a release keeps working."""

import inspect
import json
from dataclasses import fields

import pytest

import cis2gtfs
from cis2gtfs.cli import cli
from cis2gtfs.findings import Code
from tests.promises.conftest import INTERFACE, LATER
from tests.support.messages import at, cancellation, path
from tests.support.running import Output, command


@pytest.mark.parametrize("name", INTERFACE["options"])
def test_every_option_is_there_and_takes_a_value_as_before(name):
    assert INTERFACE["options"][name].items() <= options_of(name).items()


def options_of(name):
    return {
        spelling: getattr(parameter, "is_flag", False)
        for parameter in cli.commands[name].params
        for spelling in parameter.opts + parameter.secondary_opts
    }


def test_python_names():
    assert all(hasattr(cis2gtfs, name) and name in cis2gtfs.__all__ for name in INTERFACE["names"])
    assert issubclass(cis2gtfs.SettingsError, cis2gtfs.ConversionError)
    assert str(cis2gtfs.ConversionError("cause")) == "cause"
    assert list(inspect.signature(cis2gtfs.convert).parameters) == [
        "inputs",
        "output",
        "settings",
        "options",
    ]
    assert cis2gtfs.Result(gtfs=None, netex=None, report={}).report == {}
    defaults = {f.name: [] if f.default == () else f.default for f in fields(cis2gtfs.Settings)}
    assert {name: defaults[name] for name in INTERFACE["settings"]} == INTERFACE["settings"]


def test_exit_statuses(stored, tmp_path, write):
    data, feed, empty = stored / "data", tmp_path / "feed", write()
    assert command("convert", data, "-o", feed).exit_code == 0
    assert command("convert", empty, "-o", feed).exit_code == 1
    assert command("convert", data, "-o", feed, "--format", "pdf").exit_code == 2
    assert command("validate", feed / "gtfs.zip").exit_code == 0
    assert command("validate", feed / "report.json").exit_code == 1
    assert command("validate").exit_code == 2
    assert command("explain", data, "--train", "5001").exit_code == 0
    assert command("explain", data, "--train", "9").exit_code == 1
    assert command("explain", data).exit_code == 2
    assert command("fetch", data, "--reference-only", "--timetable-only").exit_code == 2


def types(value, prefix=""):
    if isinstance(value, list):
        found = [pair for item in value for pair in types(item, prefix).items()]
        # Where a key is null in some items only, the others give its type.
        return dict(sorted(found, key=lambda pair: pair[1] != "NoneType"))
    found = {}
    for key, item in value.items() if isinstance(value, dict) else ():
        found |= {prefix + key: type(item).__name__} | types(item, f"{prefix}{key}.")
    return found


def test_the_report_keeps_its_keys_types_and_codes(convert, stored, write):
    points = [at("A", "08:00"), at("B", "08:10"), at("Nowhere", "08:20", code="CZ99998")]
    inputs = [stored / "data", write(path(points, core="LOST", number=7))]
    report = convert(inputs=inputs, max_unplaced_percent=50, today="2026-02-02").report
    assert report["format"] == 1
    assert INTERFACE["report"].items() <= types(report).items()
    assert set(INTERFACE["findings"]) <= {code.slug for code in Code}


def test_the_shape_of_ids(convert):
    with_bus = [at("A", "08:00", track="2"), at("B", "08:10", bus=1), at("C", "08:30")]
    result = convert(
        path(with_bus, line=1),
        path("A 09:00, B 09:10, C 09:20", core="CUT", number=3),
        cancellation(core="CUT", section=("B", "C")),
        path("D 01:30, E 03:30", "2026-03-29", "NIGHT", number=5),
        tracks=True,
    )
    feed = result.gtfs
    assert feed.trips.keys() == {
        "0054_PATH1_00_2026_1",
        "0054_PATH1_00_2026_2",
        "0054_CUT_00_2026_1_x1-2",
        "0054_NIGHT_00_2026_1_20260329",
    }
    assert {"L1_1154_rail", "L1_1154_bus", "Os-CZ90001-CZ90003_1154_rail"} <= feed.routes.keys()
    stops = {"CZ90001", "CZ90001_train", "CZ90001_train_2", "CZ90002_train_handover", "CZ90002_bus"}
    assert stops <= feed.stops.keys()
    for trip in result.trips:
        assert len(bytes.fromhex(trip["service_id"] + trip["shape_id"])) == 12
    ids = result.netex.find("//@id")
    for key in "ServiceJourney:0054_PATH1_00_2026_1", "Line:L1_1154_rail", "Quay:CZ90002_bus":
        assert f"CZ:cis2gtfs:{key}" in ids


@pytest.mark.parametrize("commit", LATER)
def test_the_options_settings_findings_and_answers_of_a_later_release(later, commit):
    released, folder = LATER[commit], later(commit)
    for name, options in released["options"].items():
        assert options.items() <= options_of(name).items()
    defaults = {f.name: [] if f.default == () else f.default for f in fields(cis2gtfs.Settings)}
    assert released["settings"].items() <= defaults.items()
    assert cis2gtfs.Settings(allow=released["findings"]).allow == tuple(released["findings"])
    assert set(released["names"]) <= set(cis2gtfs.__all__)
    # The old feed is one that the release wrote, as it would stand in a user's folder.
    for name, words in released["commands"].items():
        run = command(*words)
        assert run.exit_code == 0, run.output
        answer = (folder / "feed/report.json").read_bytes() if name == "convert" else run.stdout
        assert released["answers"][name].items() <= types(json.loads(answer)).items(), name


@pytest.mark.parametrize("commit", ["b88166e", "06b2463"])
def test_the_columns_and_ids_of_a_later_release(later, commit):
    released, folder = LATER[commit], later(commit)
    assert command(*released["commands"]["convert"]).exit_code == 0
    feed = Output(folder / "feed").gtfs
    for table, columns in released["columns"].items():
        assert list(feed.tables[table][0])[: len(columns)] == columns
    assert (list(feed.trips), list(feed.stops)) == (released["trips"], released["stops"])
    table = command("departures", "feed", "--date", "2026-06-01", "--csv").stdout
    assert table.lstrip("\ufeff").startswith(released["csv"])
