"""What looks like a train for passengers, and is none."""

import pytest

from tests.support.messages import MONDAY, path
from tests.support.running import command

OFFER = path("C 20:00, D 20:10", core="OFFER", number=97999)


@pytest.mark.parametrize("element", ["Company", "ResponsibleRU"])
def test_a_path_on_offer_is_not_published(convert, write, stations, element):
    folder = write(path(), OFFER.replace(f"<{element}>1154", f"<{element}>5400"))
    result = convert(inputs=folder, strict=True)
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20"]
    assert result.outcomes == {"published": 1, "no_passenger_service": 1}
    cause = "it belongs to 5400 (nabídková trasa), which carries no passengers"
    assert result.details("no_passenger_service") == [f"0054_OFFER_00_2026: {cause}"]
    assert cause in command("explain", folder, "--stations", stations, "--train", 97999).stdout


def test_a_table_says_which_companies_those_are(convert, write):
    tables = write(files={"operators.csv": "code,passengers\n5400,yes\n1154,no"})
    result = convert(path(), OFFER.replace(">1154<", ">5400<"), mappings=tables)
    assert result.on(MONDAY) == ["C 20:00, D 20:10"]


@pytest.mark.parametrize("heading", ["Stav - popis", "Stav-Popis"])
def test_a_call_at_a_station_that_is_not_active_is_a_finding(convert, tmp_path, heading):
    (register := tmp_path / "SR70.csv").write_text(
        f"SR70;Název;{heading};lat;lon\n900011;A;Aktivní;50;15.14\n900021;B;Mimo provoz;50;15.21\n"
        "900031;C;Aktivní;50;15.28\n900041;D;Zrušen;50;15.35\n",
        encoding="utf-8",
    )
    (example,) = convert(path(), stations=[register], strict=True).examples("station_not_active")
    assert (example["detail"], example["train"]) == ("CZ90002 B (Mimo provoz)", "5001")
