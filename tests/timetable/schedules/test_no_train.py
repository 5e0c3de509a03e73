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
