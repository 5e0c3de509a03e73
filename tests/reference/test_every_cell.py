"""A cell of a user's table takes effect, or is named in a warning."""

import pytest

from cis2gtfs.reference.columns import TABLES
from tests.support.messages import STATIONS_CSV, at, note, path, system

ROUTE, TWIN = "L9999_9876_rail", "CZ99999"
POINTS = [at("A", "08:00", "0001 9999"), at("B", "08:10/08:20", bus=1), at("C", "08:30")]
# Every code of these trains is one that no bundled table has.
TRAINS = [
    path(POINTS, line=9999, operator="9876", category=999, parameters=[note(999), system(999)]),
    path([at("D", "09:00"), at("A", "09:10", code=TWIN)], core="OTHER", number=3, operator="9876"),
]
# For each table, a row's code, and a value for each column. Any further column must be added here.
CELLS = {
    "activities": "9999 effect=pickup_only notice=X",
    "traffic_types": "99 mode=none category=X",
    "categories": "999 label=X kind=night colour=123456",
    "operators": "9876 name=X url=x.cz abbreviation=X phone=123 email=a@x.cz fare_url=x.cz",
    "lines": "9999 label=X name=X kind=night colour=123456 text_colour=123456 same_as=8888",
    "routes": f"{ROUTE} label=X name=X colour=123456 text_colour=123456 same_as=NOWHERE",
    "modes": "bus prefix=X colour=123456",
    "integrated_systems": "999 system=X zone=X ring=1 name=X",
    "notes": "999 property=cars on_bus=yes facilities=FareClasses=firstClass text=X",
    "station_names": "90002 name=X",
    "station_details": "90002 bus_stop=X wheelchair=yes transfer_minutes=5 "
    "stop_id=X stop_code=X zone_id=X",
    "destinations": "90003 headsign=X",
}
# These serve a filter or the reader, or come in pairs, and have tests of their own.
ELSEWHERE = {
    *("operators.abbreviation", "operators.passengers", "lines.system", "traffic_types.mode"),
    *("station_details.name", "station_details.bus_lat", "station_details.bus_lon"),
    "destinations.name",
}


@pytest.fixture
def with_table(convert, write, tmp_path):
    (stations := tmp_path / "twins.csv").write_text(f"{STATIONS_CSV}{TWIN},A,50.001,15.14\n")

    def with_table(name="", text="", messages=TRAINS):
        tables = write(files={f"{name}.csv": text}) if name else None
        return convert(*messages, mappings=tables, stations=[stations], validate=False)

    return with_table


@pytest.mark.parametrize("table", TABLES)
def test_each_cell_by_itself(with_table, table):
    code, *cells = CELLS[table].split()
    values, plain = dict(cell.split("=", 1) for cell in cells), with_table()
    for column in TABLES[table]:
        if column != "description" and f"{table}.{column}" not in ELSEWHERE:
            result = with_table(table, f"code,{column}\n{code},{values[column]}")
            assert result.feeds != plain.feeds or result.warnings - plain.warnings, column


def test_an_operator_without_a_name_has_its_contacts(with_table):
    result = with_table("operators", "code,url,phone\n9876,https://example.org,+420 222 111 000")
    (agency,) = result.gtfs.tables["agency"]
    assert (agency["agency_url"], agency["agency_phone"]) == (
        "https://example.org",
        "+420 222 111 000",
    )
    assert result.warnings == {"unknown_operator"}


@pytest.mark.parametrize("other", [TWIN, "90001"])
def test_two_rows_of_one_station_add_up_and_a_value_that_loses_is_named(with_table, other):
    rows = f"code,stop_id,wheelchair,stop_code\n{other},U77,,AAA\nCZ90001,,yes,BBB"
    result = with_table("station_details", rows)
    station = result.gtfs.stations["U77"]
    assert (station["wheelchair_boarding"], station["stop_code"]) == ("1", "BBB")
    assert result.details("cell_not_used") == [
        "line 2, column stop_code: line 3 gives it another value"
    ]


def test_a_fare_zone_can_be_cleared(with_table):
    train = [path(parameters=[system(11), system(20)])]
    before, after = (
        with_table("station_details", f"code,zone_id\nCZ90001,{cell}", train) for cell in ("", "-")
    )
    assert (
        after.gtfs.stops["CZ90002_train"]["zone_id"]
        == before.gtfs.stops["CZ90001_train"]["zone_id"]
        != ""
    )
    assert after.gtfs.stops["CZ90001_train"]["zone_id"] == ""


@pytest.mark.parametrize(
    ("table", "text", "column"),
    [
        ("lines", "code,same_as,colour\n9999,1,123456", "colour"),
        ("routes", f"code,name\n{ROUTE},-", "name"),
        ("routes", f"code,label,same_as\n{ROUTE},X,NOWHERE", "label"),
    ],
)
def test_a_cell_that_the_rest_of_its_row_overrules_is_named(with_table, table, text, column):
    (detail,) = with_table(table, text).details("cell_not_used")
    assert detail.startswith(f"line 2, column {column}: ")
