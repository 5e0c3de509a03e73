"""A mistake in a user's file is named, with what was probably meant."""

import pytest

from cis2gtfs import ConversionError, Settings, SettingsError
from tests.support.messages import STATIONS_CSV, path
from tests.support.networks import CURVY, feature, geojson


@pytest.mark.parametrize(
    ("table", "row", "meant"),
    [
        ("lines", "code,colour\nR20,00AA00", "20"),
        ("lines", "code,colour\nL20_1154_rail,00AA00", "20"),
        ("operators", "code,name\nČD,Dráhy", "1154"),
        ("categories", "code,colour\nOs,00AA00", "84"),
        ("modes", "code,prefix\nbuss,NAD", "bus"),
        ("routes", "code,name\nL20_1154_rial,X", "L20_1154_rail"),
        ("station_names", "code,name\nB,Béčko", "CZ90002"),
        ("station_details", "code,wheelchair\nB,yes", "CZ90002"),
        ("destinations", "code,headsign\nCZ90020,Centrum", "CZ90002"),
    ],
)
def test_a_row_that_can_never_apply(convert, write, table, row, meant):
    result = convert(path(line=20), mappings=write(files={f"{table}.csv": row}), strict=True)
    (example,) = result.examples("mapping_row_unmatched")
    assert example["file"].endswith(f"{table}.csv")
    assert example["detail"].startswith("line 2: ")
    assert meant in example["detail"].partition("Did you mean")[2]


def test_a_mistyped_code_in_a_station_file(convert, write):
    own = write(files={"own.csv": STATIONS_CSV.replace("CZ90002", "CZ99002")}) / "own.csv"
    (detail,) = convert(path(), stations=[own]).details("mapping_row_unmatched")
    assert "CZ99002" in detail and "CZ90002 (B)" in detail


def test_valid_rows_that_this_input_does_not_use_raise_nothing(convert, write):
    tables = {
        "lines.csv": "code,colour\n21,00AA00",
        "station_names.csv": "code,name\n5457076,Praha",
    }
    assert not convert(path(line=20), mappings=write(files=tables)).warnings


def test_a_route_without_a_line_takes_a_colour_and_a_name(convert, write):
    table = "code,label,name,colour\nOs-CZ90001-CZ90003_1154_rail,S99,Naše,FFEE00"
    result = convert(path(), mappings=write(files={"routes.csv": table}))
    assert list(result.gtfs.route(result.trips[0]).values())[2:] == [
        "S99",
        "Naše",
        "2",
        "FFEE00",
        "000000",
    ]
    assert result.netex.find("//n:Line/n:Name/text()") == ["Naše"]


@pytest.mark.parametrize("written", [r"C:\Users\jana", r"data\tabulky", r"data\nove"])
def test_a_backslash_between_double_quotes(tmp_path, written):
    (file := tmp_path / "own.toml").write_text(f'mappings = "{written}"')
    with pytest.raises(
        SettingsError, match=r"own\.toml.*backslash.*single quotes.*forward slashes"
    ):
        Settings.from_file(file)


def test_a_network_in_windows_1250(convert, tmp_path):
    credit = "Železniční síť kraje"
    text = geojson(feature(CURVY), attribution="@").replace("@", credit)
    (file := tmp_path / "network.geojson").write_bytes(text.encode("cp1250"))
    result = convert(path(), rail_network=file)
    assert credit in result.gtfs.column("attributions", "organization_name")
    assert result.details("encoding_guessed") == ["read as Windows-1250"]


def test_only_the_first_rows_get_a_suggestion(convert, write):
    rows = "".join(f"A,Name {n}\n" for n in range(25))
    result = convert(path(), mappings=write(files={"station_names.csv": f"code,name\n{rows}"}))
    suggested = ["CZ90001" in detail for detail in result.details("mapping_row_unmatched")]
    assert suggested == [True] * 20 + [False] * 5


def test_a_table_with_only_unknown_columns_is_told_which_it_takes(convert, write):
    mappings = write(files={"destinations.csv": "code,phone\n90001,123"})
    with pytest.raises(ConversionError, match="Its columns are code, name, headsign") as raised:
        convert(path(), mappings=mappings)
    assert "no header" not in str(raised.value)


@pytest.mark.parametrize(
    ("code", "suggested"), [("CZ90701", True), ("CZ94507", False), ("CZ94501", False)]
)
def test_only_a_code_that_is_one_slip_away_is_suggested(convert, write, code, suggested):
    files = {"destinations.csv": f"code,headsign\n{code},Centrum"}
    result = convert(path(), mappings=write(files=files))
    assert ("Did you mean" in " ".join(result.details("mapping_row_unmatched"))) == suggested
