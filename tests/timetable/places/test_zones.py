import pytest

from tests.support.messages import CODES, path, system

FOUR = "A 08:00, B 08:10, C 08:20, D 08:30"
# The codes of PID's zones, from the specification (§8.8).
P, B, ZERO, SIX, SEVEN, TEN = 11, 12, 13, 26, 27, 19


def zones(result, station):
    refs = result.netex.find(
        f"//n:StopPlace[n:PrivateCode='{CODES[station]}']//n:TariffZoneRef/@ref"
    )
    return {int(ref.rpartition(":")[2]) for ref in refs}


@pytest.mark.parametrize(
    ("inner", "outer"), [(SIX, SEVEN), (P, ZERO), (ZERO, B), (B, 21), (29, TEN)]
)
@pytest.mark.parametrize("outwards", [True, False])
def test_a_station_between_two_zones_lies_in_the_inner_one(convert, inner, outer, outwards):
    first, second = (inner, outer) if outwards else (outer, inner)
    result = convert(path(parameters=[system(first, "A", "B"), system(second, "B", "C")]))
    assert [zones(result, name) for name in "ABC"] == [{first}, {inner}, {second}]


def test_a_train_that_the_filters_leave_out_still_tells_the_zone(convert):
    inward = path(
        "A 07:00, B 07:10", core="IN", operator="3189", parameters=[system(SIX, "A", "B")]
    )
    outward = path("B 08:00, C 08:10", parameters=[system(SEVEN, "B", "C"), system(42, "B", "C")])
    assert zones(convert(inward, outward, operators=["1154"]), "B") == {SIX, 42}
