"""What a publisher states of the feed and its operators, in both formats."""

import pytest

from cis2gtfs import Settings, SettingsError
from tests.support.messages import path
from tests.support.packing import unzipped

ADDRESS = "https://example.org/terms"


@pytest.mark.parametrize(
    ("name", "spdx"),
    [
        ("CC0", "CC0-1.0"),
        ("CC0 1.0 Universal", "CC0-1.0"),
        ("ODbL 1.0", "ODbL-1.0"),
        ("odbl", "ODbL-1.0"),
        ("CC BY 4.0", "CC-BY-4.0"),
        ("cc-by-sa-4.0", "CC-BY-SA-4.0"),
        ("Creative Commons BY 4.0 International", "CC-BY-4.0"),
        ("Creative Commons Attribution 4.0 International", "CC-BY-4.0"),
        ("Creative Commons Attribution-ShareAlike 4.0 International", "CC-BY-SA-4.0"),
        ("Creative Commons Attribution Non Commercial No Derivatives 4.0", "CC-BY-NC-ND-4.0"),
        ("Creative Commons Zero v1.0 Universal", "CC0-1.0"),
        ("Open Data Commons Open Database License (ODbL) v1.0", "ODbL-1.0"),
        ("Open Data Commons Public Domain Dedication & License 1.0", "PDDL-1.0"),
        ("Open Data Commons Attribution License v1.0", "ODC-By-1.0"),
        ("CC BY 4.0 (except the shapes)", ""),
        ("MIT", "MIT"),
        ("CC BY", ""),
        ("CC BY 9.0", ""),
        ("MIT OR CC0-1.0", ""),
        ("LicenseRef-ours", ""),
        ("Our terms", ""),
        ("", ""),
    ],
)
def test_the_licence_is_its_spdx_id_or_else_its_address(convert, name, spdx):
    assert convert(path(), licence=name, licence_url=ADDRESS).gtfs.tables["licenses"] == [
        {
            "licensed_table_name": "",
            "license_spdx_id": spdx,
            "custom_license_url": "" if spdx else ADDRESS,
        }
    ]


@pytest.mark.parametrize(
    ("name", "unset"), [("", ["licence"]), ("Our terms", ["licence-url"]), ("CC0", [])]
)
def test_with_neither_there_is_no_row_and_the_report_says_what_to_set(convert, name, unset):
    result = convert(path(), licence=name)
    assert ("licenses" in result.gtfs.tables) == (not unset)
    assert [own["key"] for own in result.report["unset"] if "licence" in own["key"]] == unset


def test_an_operators_contacts_reach_both_feeds(convert, write):
    rows = "code,phone,email,fare_url\n1154,+420 123 456 789,info@example.org,example.org/jizdenky"
    result = convert(
        path(),
        path(core="RJ", number=3, operator="3246"),
        mappings=write(files={"operators.csv": rows}),
    )
    contacts = ["+420 123 456 789", "info@example.org", "https://example.org/jizdenky"]
    columns = "agency_phone", "agency_email", "agency_fare_url"
    assert [[row[c] for c in columns] for row in result.gtfs.tables["agency"]] == [
        contacts,
        [""] * 3,
    ]
    for kind in "Operator", "Authority":
        found = (f"//n:{kind}//n:{tag}/text()" for tag in ("Phone", "Email", "Value"))
        assert [value for xpath in found for value in result.netex.find(xpath)] == contacts


@pytest.mark.parametrize(
    ("cells", "published"),
    [
        ('"221 111 122, 840 112 113",', []),
        (",nobody", []),
        ("(+420) 221 111 122,mailto:info@cd.cz", ["(+420) 221 111 122", "info@cd.cz"]),
        (",<info@cd.cz>", ["info@cd.cz"]),
    ],
)
def test_a_wrong_contact_is_left_out_with_a_warning(convert, write, cells, published):
    """Release b88166e ignored these columns, and a table that it took must keep working."""
    table = f"code,telefon,email\n1154,{cells}"
    result = convert(path(), mappings=write(files={"operators.csv": table}), strict=True)
    assert list(result.gtfs.tables["agency"][0].values())[5:] == published
    assert [detail[:6] for detail in result.details("cell_not_used")] == ["line 2"] * (
        not published
    )


def test_the_codespace_replaces_the_converters_name_in_netex(convert, write):
    (config := write() / "own.toml").write_text('[publisher]\nname = "Kraj"\ncodespace = "IDZK"')
    train = path(name='="CZ:cis2gtfs:')
    own = convert(train, settings=Settings.from_file(config)).netex
    ((name, text),) = unzipped(own.path).items()
    ((usual_name, usual),) = unzipped(convert(train, publisher_name="Kraj").netex.path).items()
    assert name == usual_name.replace("cis2gtfs", "IDZK")
    assert own.find("//n:ParticipantRef/text()") == own.find("//n:Codespace/@id") == ["IDZK"]
    assert own.find("//n:Line/@id") == ["CZ:IDZK:Line:Os-CZ90001-CZ90003_1154_rail"]
    # Only the train's name has the word now, once in its Name and once among its keys.
    assert (text.count(b"cis2gtfs"), text.replace(b"IDZK", b"cis2gtfs")) == (2, usual)


@pytest.mark.parametrize("codespace", ["", "a:b", "a_b", "1a", "Zlín", "a" * 33])
def test_a_codespace_that_ids_and_file_names_cannot_hold_is_refused(codespace):
    with pytest.raises(SettingsError, match="codespace"):
        Settings(publisher_codespace=codespace)
