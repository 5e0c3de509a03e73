"""A user's rows and the KADR lists over the bundled tables."""

import pytest

from cis2gtfs import ConversionError
from tests.support.messages import MONDAY, at, note, path
from tests.support.packing import workbook
from tests.support.portal import kadr_reply

LINE = "code,label,name,colour\n9999,Ž1,Žďár – Tišnov,00AA55\n"
FORMS = {
    "lines.csv": LINE,
    "LINES.CSV": LINE.replace(",", ";").encode("cp1250"),
    "lines.txt": LINE.replace("9999", "9999.0"),
    "lines.tsv": LINE.replace(",", "\t").encode("utf-16"),
    "Lines.csv": "Linky 2026\n\nKód;Značka;NÁZEV;Barva\n;;;\n09999;Ž1;Žďár – Tišnov;#00aa55\n",
    "lines.xlsx": workbook(
        [LINE.split("\n")[0].split(","), [9999, "Ž1", "Žďár – Tišnov", "00AA55"]]
    ),
}


def look(result):
    (route,) = result.gtfs.routes.values()
    return route["route_short_name"], route["route_long_name"], route["route_color"]


@pytest.mark.parametrize("name", FORMS)
def test_form(convert, write, name):
    result = convert(path(line=9999), mappings=write(files={name: FORMS[name]}))
    assert look(result) == ("Ž1", "Žďár – Tišnov", "00AA55")
    assert not result.warnings


def test_an_empty_cell_keeps_the_bundled_value_and_a_dash_clears_it(convert, write):
    mappings = write(files={"lines.csv": "code,label,name,colour\n1,,-,12345"})
    assert look(convert(path(line=1), mappings=mappings)) == ("Ex1", "A – C", "012345")


def test_a_new_activity_with_lost_zeros(convert, write):
    message = path([at("A", "08:00"), at("B", "08:10", "0099"), at("C", "08:20")])
    assert convert(message).on(MONDAY) == ["A 08:00, C 08:20"]
    mappings = write(files={"activities.csv": "code,effect\n99,call"})
    assert convert(message, mappings=mappings).on(MONDAY) == ["A 08:00, B 08:10, C 08:20"]


def test_misspelt_tables_and_columns_are_reported(convert, write):
    files = {"line.csv": LINE, "operators.csv": "code,name,urll\n1154,ČD,x"}
    details = convert(path(), mappings=write(files=files)).details("table_ignored")
    assert "did you mean lines.csv?" in details[0]
    assert "takes code, name, url, abbreviation" in details[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("code,colour\n1,green", "line 2: 'green' is not a colour"),
        ("code,name\n1,Praha, Brno", "line 2: it has too many cells"),
        ("code,kind\n1,quick", "line 2: 'quick' is not one of"),
        ("1,S1", "Its columns are code, label, name, kind"),
    ],
)
def test_a_wrong_row_names_its_file_and_line(convert, write, content, cause):
    with pytest.raises(ConversionError, match=rf"lines\.csv.*{cause}"):
        convert(path(), mappings=write(files={"lines.csv": content}))


def test_kadr_names_a_line_by_the_row_in_force(convert, write):
    rows = (
        '<Linky Kod="9999" Znacka="S7" Nazev="A - C" PlatnostOd="2025-12-14T00:00:00"/>'
        '<Linky Kod="9999" Znacka="S8" Nazev="Later" PlatnostOd="2026-12-13T00:00:00"/>'
        '<Linky Kod="9999" Znacka="S6" Nazev="Old" PlatnostDo="2025-12-13T00:00:00"/>'
    )
    codelists = write(files={"lines.xml": kadr_reply(rows)})
    assert look(convert(path(line=9999), codelists=codelists))[:2] == ("S7", "A – C")
    mappings = write(files={"lines.csv": LINE})
    assert look(convert(path(line=9999), codelists=codelists, mappings=mappings))[0] == "Ž1"


def test_kadr_names_the_passenger_carrier_but_yields_to_the_bundled_name(convert, write):
    rows = (
        '<Spolecnost EvCisloEU="9876" ObchodNazev="Lokálka" WWW="www.lokalka.example">'
        '<Licence PrapravaOsob="true"/></Spolecnost>'
        '<Spolecnost EvCisloEU="9876" ObchodNazev="Lokálka - peáž"/>'
        '<Spolecnost EvCisloEU="1154" ObchodNazev="České dráhy, a.s. - peáž DB Netz"/>'
    )
    codelists = write(files={"companies.xml": kadr_reply(rows)})
    result = convert(path(), path(core="B", operator="9876"), codelists=codelists)
    assert [(a["agency_name"], a["agency_url"]) for a in result.gtfs.tables["agency"]] == [
        ("České dráhy", "https://www.cd.cz"),
        ("Lokálka", "https://www.lokalka.example"),
    ]


def test_kadr_renames_a_bundled_line(convert, write):
    codelists = write(
        files={"lines.xml": kadr_reply('<Linky Kod="1001" Znacka="S1" Nazev="A - H"/>')}
    )
    assert look(convert(path(line=1001), codelists=codelists)) == ("S1", "A – H", "251E62")


def test_a_nickname_of_a_note_is_not_shown(convert, write):
    codelists = write(files={"notes.xml": kadr_reply('<PoznamkyKJR Kod="999" Nazev="kolo"/>')})
    result = convert(path(parameters=[note(999)]), codelists=codelists)
    assert result.netex.find("//n:Notice/n:Text/text()") == ["Poznámka 999"]
    assert result.details("unknown_code") == ["note 999"]
