"""What only the publisher knows reaches both feeds."""

import pytest

from cis2gtfs import ConversionError
from tests.support import shared as data
from tests.support.messages import MONDAY, at, path
from tests.support.networks import shape
from tests.support.routing import Planner

HEADER = "code,bus_stop,bus_lat,bus_lon,wheelchair,transfer_minutes\n"
WITH_BUS = path([at("A", "08:00"), at("B", "08:10/08:13", bus=1), at("C", "08:30")])


@pytest.fixture
def detailed(convert, write):
    schema = data.shared(data.SCHEMA) if data.present(data.SCHEMA) else None

    def detailed(rows, *messages):
        mappings = write(files={"station_details.csv": HEADER + rows})
        return convert(WITH_BUS, *messages, mappings=mappings, netex_schema=schema)

    return detailed


@pytest.mark.parametrize("row", ["CZ90002,u pošty,50.002,15.211", "5490002,u pošty,15.211,50.002"])
def test_where_the_bus_stops(detailed, row):
    result = detailed(row)
    bus, train = (result.gtfs.stops[f"CZ90002_{mode}"] for mode in ("bus", "train"))
    assert (bus["stop_lat"], bus["stop_lon"], train["stop_lat"]) == ("50.002", "15.211", "50.0")
    assert bus["stop_desc"] == "Náhradní autobusová doprava: u pošty"
    assert shape(result, result.trips[1])[0] == [15.211, 50.002]
    quay = result.netex.find("//n:Quay[contains(@id, '90002_bus')]")[0]
    assert (quay.findtext(".//{*}Latitude"), quay.findtext("{*}Description")) == (
        "50.002000",
        bus["stop_desc"],
    )


def test_wheelchair_access(detailed):
    result = detailed("90001,,,,ano\n90002,,,,no")
    assert [s["wheelchair_boarding"] for s in result.gtfs.stations.values()] == ["1", "2", "0"]
    found = "//n:StopPlace[contains(@id, '{}')]//n:WheelchairAccess/text()"
    assert [set(result.netex.find(found.format(code))) for code in (90001, 90002, 90003)] == [
        {"true"},
        {"false"},
        set(),
    ]


def test_the_time_to_change_holds_between_trains_and_the_bus_is_still_caught(detailed):
    result = detailed(
        "90002,,,,,6",
        path("A 10:00, B 10:10", core="IN", number=2),
        path("B 10:14, C 10:20", core="SOON", number=4),
        path("B 10:16, C 10:25", core="LATER", number=6),
    )
    assert set(result.netex.find("//n:SiteConnection//n:DefaultDuration/text()")) == {"PT360S"}
    planner = Planner(result.folder / "gtfs.zip", "2026-05-31", "2026-06-03")
    for start, arrival in ("07:00", "08:30"), ("09:00", "10:25"):
        assert (
            planner.earliest("CZ90001", "CZ90003", f"{MONDAY} {start}")[0] == f"{MONDAY} {arrival}"
        )


def test_rows_that_cannot_be_used_are_reported(detailed):
    result = detailed("90002,,51.002,15.211\n12345,,,,yes")
    assert result.gtfs.stops["CZ90002_bus"]["stop_lat"] == "50.0"
    assert (result.counts["station_row_skipped"], result.counts["unknown_code"]) == (1, 1)


@pytest.mark.parametrize("row", ["90002,,50.1", "90002,,,,maybe", "90002,,,,,soon"])
def test_a_wrong_cell_names_its_line(detailed, row):
    with pytest.raises(ConversionError, match=r"station_details\.csv, line 2: .*Correct the row"):
        detailed(row)


def test_only_a_bus_with_a_stop_elsewhere_has_another_shape_than_the_train(convert, detailed):
    train = path("B 09:00, C 09:10", core="TRAIN", number=7)
    plain = convert(WITH_BUS, train).gtfs.column("trips", "shape_id")
    moved = detailed("CZ90002,u pošty,50.002,15.211", train).gtfs.column("trips", "shape_id")
    assert plain[1] == plain[2]
    assert moved == [plain[0], f"{plain[1]}_bus", plain[2]]
