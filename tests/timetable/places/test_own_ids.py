"""A region keeps its own stop ids, codes and fare zones."""

import json

import pytest

from cis2gtfs import ConversionError
from tests.support import realtime as rt
from tests.support import shared as data
from tests.support.messages import MONDAY, STATIONS_CSV, WEEK, at, path, system
from tests.support.running import command

TIGHT = [at("A", "08:00"), at("B", "08:10", bus=1), at("C", "08:30")]


@pytest.fixture
def with_rows(convert, write):
    schema = data.shared(data.SCHEMA) if data.present(data.SCHEMA) else None

    def with_rows(rows, *messages, **options):
        table = f"code,stop_id,stop_code,zone_id,transfer_minutes\n{rows}"
        mappings = write(files={"station_details.csv": table})
        return convert(
            *messages or [path(TIGHT)], mappings=mappings, netex_schema=schema, **options
        )

    return with_rows


def test_the_id_is_the_stations_and_its_stops_follow(with_rows):
    result = with_rows("90002,007,B-1,,4")
    stops = {key: row for key, row in result.gtfs.stops.items() if row["stop_name"] == "B"}
    assert {key: row["parent_station"] for key, row in stops.items()} == {
        "007": "",
        "007_bus": "007",
        "007_train_handover": "007",
    }
    assert {row["stop_code"] for row in stops.values()} == {"B-1"}
    place = "//n:StopPlace[@id='CZ:cis2gtfs:StopPlace:007']"
    assert set(result.netex.find(f"{place}//n:Quay/@id")) == {
        f"CZ:cis2gtfs:Quay:{key}" for key in list(stops)[1:]
    }
    assert [
        result.netex.find(f"{place}/n:{kind}Code/text()")[0] for kind in ("Public", "Private")
    ] == ["B-1", "CZ90002"]
    assert set(result.netex.find("//n:SiteConnection/@id")) == {
        "CZ:cis2gtfs:SiteConnection:007-007"
    }
    assert result.gtfs.column("trips", "route_id")[0] == "Os-CZ90001-CZ90002_1154_rail"
    assert not result.warnings - {"input_stale"}


def test_departures_explain_and_the_report_use_it(with_rows, stations):
    result = with_rows("90002,U12")
    assert [(own["id"], own["code"], own["calls"]) for own in result.report["stations"]][1] == (
        "U12",
        "CZ90002",
        2,
    )
    assert result.report["station_sources"]["own_file"] == 3
    board = command("departures", result.folder, "--station", "U12", "--date", MONDAY)
    assert board.stdout.startswith("B, ")
    inputs, mappings = result.report["inputs"][0], result.report["reference"][1]["file"]
    words = "--stations", stations, "--mappings", mappings, "--train", 5001, "--json"
    told = json.loads(command("explain", inputs, *words).stdout)
    assert [call["station_id"] for call in told["paths"][0]["trips"][0]["calls"]] == [
        "CZ90001",
        "U12",
    ]


def test_realtime_names_the_stops_by_it(with_rows, tmp_path):
    skipping = path("A 08:00, C 08:20", core="R", replaces="PATH1")
    old, new = (with_rows("90002,U12", path(days=WEEK), *more) for more in ([], [skipping]))
    command("diff", old.folder, new.folder, "--today", MONDAY, "--realtime", tmp_path / "rt.pb")
    (update,) = rt.trip_updates(rt.read_message(tmp_path / "rt.pb"))
    assert [call.stop_id for call in update.stop_time_update] == ["U12_train"]


def test_a_twin_keeps_a_stop_of_its_own(with_rows, tmp_path):
    (stations := tmp_path / "twin.csv").write_text(f"{STATIONS_CSV}CZ91000,B,50.002,15.21\n")
    twin = path([at("B", "09:00", code="CZ91000"), at("C", "09:10")], core="TWIN", number=3)
    stops = with_rows("90002,U12\n91000,U12", path(), twin, stations=[stations]).gtfs.stops
    assert {key for key in stops if "U12" in key} == {"U12", "U12_train", "U12_CZ91000_train"}


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        ("90001,U1\n90002,U1", 3),
        ("90001,U1\n12345,U1", 2),
        ("90001,CZ90002", 2),
        ("90001,U1\n90002,U1_train", 3),
        ("90001,CZ90002_bus", 2),
        *[(f'90001,"{wrong}"', 2) for wrong in ("a b", "a,b", "a:b", "a@b", "Kolín", "7" * 65)],
    ],
)
def test_an_id_that_cannot_be_used_stops_the_run(with_rows, rows, line):
    with pytest.raises(
        ConversionError, match=rf"station_details\.csv, line {line}: .*Correct the row"
    ):
        with_rows(rows)


def test_two_stations_may_swap_their_ids(with_rows):
    stations = with_rows("90001,CZ90002\n90002,CZ90001").gtfs.stations
    assert stations["CZ90002"]["stop_name"] == "A"


def test_the_users_zone_wins_over_the_messages(with_rows):
    result = with_rows('90001,,,"100, 101"', path(parameters=[system(26, "A", "B"), system(42)]))
    zones = {key: row["zone_id"] for key, row in result.gtfs.stops.items() if row["zone_id"]}
    assert zones == {"CZ90001_train": "100, 101", "CZ90002_train": "6"}
    refs = result.netex.find("//n:StopPlace[n:Name='A']//n:TariffZoneRef/@ref")
    names = {result.netex.find(f"//n:TariffZone[@id='{ref}']/n:Name/text()")[0] for ref in refs}
    assert names == {"100, 101", "DÚK"}


def test_without_any_value_the_columns_are_left_out(convert):
    row = convert(path(parameters=[system(42)])).gtfs.stops["CZ90001_train"]
    assert not {"stop_code", "zone_id"} & row.keys()
