"""Station files, however they were saved."""

import pytest

from cis2gtfs import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.reference.register import read_register
from tests.support.packing import as_bytes, workbook

NAME, LAT, LON = "Praha hlavní nádraží", 50.08309, 14.43547
ROWS = [["code", "name", "lat", "lon"], ["CZ57076", NAME, str(LAT), str(LON)]]
PLAIN = "".join(",".join(row) + "\n" for row in ROWS)
CZECH = PLAIN.replace(",", ";").replace(".", ",")
DMS = "N50°4'59,124\";E14°26'7,692\""


@pytest.fixture
def read(tmp_path):
    def read(*contents):
        files = [tmp_path / f"stations-{n}.csv" for n in range(len(contents))]
        for file, content in zip(files, contents, strict=True):
            file.write_bytes(as_bytes(content))
        findings = Findings()
        return read_register(files, findings), findings

    return read


FORMS = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "Windows-1250, semicolons, decimal commas": CZECH.encode("cp1250"),
    "quoted decimal commas": f'code,name,lat,lon\n57076,{NAME},"50,08309","14,43547"',
    "exponents": f"code;name;lat;lon\n57076,0;{NAME};5,008309E+01;1.443547e1",
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "Excel's separator line": f"sep=;\n{CZECH}",
    "a title": f"Stanice, stav k 1. 6. 2026\n\n{CZECH}",
    "empty rows": CZECH.replace("\n", "\n;;;\n\n"),
    "padded cells": PLAIN.replace(",", " , "),
    "upper case": PLAIN.replace("code,name,lat,lon", "CODE,Name,LATITUDE,Longitude"),
    "Czech headings": PLAIN.replace("code,name,lat,lon", "Kód,Název,Zeměpisná šířka,Délka"),
    "another order": f"lon,lat,name,code\n{LON},{LAT},{NAME},57076",
    "no header": PLAIN.partition("\n")[2],
    "five digits": PLAIN.replace("CZ57076", "57076"),
    "six digits": PLAIN.replace("CZ57076", "570762"),
    "UIC": PLAIN.replace("CZ57076", "5457076"),
    "a workbook": workbook([["Stanice"], [], ROWS[0], [570762, NAME, LAT, LON]]),
    "the new register": "Evidenční číslo;Název;GPS N (DEG);GPS E (DEG)\n"
    f"570762;{NAME};N50,083090°;E14,435470°",
    "the new register's DMS": f"Evidenční číslo;Název;GPS N (DMS);GPS E (DMS)\n570762;{NAME};{DMS}",
    "the old register": f"SR70;Tarifní název;GPS Y;GPS X\n570762;{NAME};{DMS}",
}


@pytest.mark.parametrize("form", FORMS)
def test_form(read, form):
    register, findings = read(FORMS[form])
    assert register.positions == {"CZ57076": (LAT, LON)}
    assert register.names == {"CZ57076": NAME}
    assert set(findings.codes()) <= {Code.ENCODING_GUESSED}


def test_left_out_zeros_and_padding(read):
    register, _ = read("SR70;GPS Y;GPS X\n570762;N50°'51,578\";E14°26',57 \"\n123456;0;0")
    expected = 50 + 51.578 / 3600, 14 + 26 / 60 + 0.57 / 3600
    assert register.positions == {"CZ57076": pytest.approx(expected, abs=1e-6)}


@pytest.mark.parametrize(
    "table",
    [
        "SR70;JTSK Y;JTSK X\n570762;741832;1043638",
        "SR70;JTSK Y;JTSK X\n570762;-1043638;-741832",
        "Evidenční číslo;X [S-JTSK (-Y)];Y [S-JTSK (-X)]\n570762;-741832,0;-1043638,0",
        "code;x;y\n57076;-741 832;-1 043 638",
    ],
)
def test_s_jtsk_with_either_sign_and_order(read, table):
    register, findings = read(table)
    assert register.positions == {"CZ57076": pytest.approx((LAT, LON), abs=1e-3)}
    assert set(findings.codes()) <= {Code.ENCODING_GUESSED}


def test_lost_leading_zeros(read):
    register, _ = read("SR70,lat,lon\n570762,50,14\n3012,49,15", "code,lat,lon\nPL5527,50,16")
    assert register.positions.keys() == {"CZ57076", "CZ00301", "PL05527"}


def test_swapped_axes_are_put_right_and_reported(read):
    register, findings = read(f"code,lat,lon\n57076,{LON},{LAT}")
    assert register.positions == {"CZ57076": (LAT, LON)}
    assert findings.codes() == [Code.AXES_SWAPPED]


def test_a_later_file_wins(read):
    assert read(PLAIN, "57076,49.5,15.5")[0].positions == {"CZ57076": (49.5, 15.5)}


@pytest.mark.parametrize(
    "row", ["Kolín,x,50,15", "53414,Kolín,north,15", "53414,Kolín,50,", "53414,Kolín,50,02,15,21"]
)
def test_a_bad_row_is_reported_with_its_line(read, row):
    register, findings = read(PLAIN + row)
    assert list(register.positions) == ["CZ57076"]
    assert findings.examples["STATION_ROW_SKIPPED"][0].detail.startswith("line 3: ")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "has no station table"),
        ("name,lat,lon\nPraha,50,14", "has no station table"),
        ("code,lat,lon\n57076,north,east", "no row is usable"),
        (PLAIN.replace(NAME, '"Praha'), "line 2 is never closed"),
        (workbook(ROWS)[:-40], "not a readable workbook"),
    ],
    ids=range(5),
)
def test_an_unusable_file_is_named(read, content, cause):
    with pytest.raises(ConversionError, match=rf"stations-0\.csv: .*{cause}"):
        read(content)
