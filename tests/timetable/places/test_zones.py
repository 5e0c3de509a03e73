import pytest

from tests.support.messages import CODES, STATIONS_CSV, at, path, system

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


@pytest.fixture
def far_away(tmp_path):
    """A train so many degrees east of the other stations, and its station file."""

    def far_away(degrees, *parameters):
        rows = "".join(f"CZ9100{n},Far {n},50,{15.35 + degrees + n / 20}\n" for n in (0, 1))
        (file := tmp_path / "far.csv").write_text(STATIONS_CSV + rows)
        points = [at(f"Far {n}", f"09:{n}0", code=f"CZ9100{n}") for n in (0, 1)]
        stated = [system(code, "CZ91000", "CZ91001") for code in parameters]
        return path(points, core="FAR", number=7, parameters=stated), [file]

    return far_away


@pytest.mark.parametrize(("degrees", "believed"), [(1.3, True), (1.5, False)])
def test_a_system_over_100_km_from_its_other_stations_is_not_believed(
    convert, far_away, degrees, believed
):
    """A degree of longitude is 71.7 km here."""
    far, stations = far_away(degrees, 74, 42)
    home = path(FOUR, parameters=[system(74, "A", "B"), system(74, "C", "D")])
    result = convert(home, far, stations=stations, ids=["IDZK"])
    assert len(result.trips) == 1 + believed
    assert result.details("system_not_believed") == ["0054_FAR_00_2026: IDZK"] * (not believed)
    assert len(convert(home, far, stations=stations, ids=["DÚK"]).trips) == 1


def test_two_equal_parts_of_a_system_are_both_believed(convert, far_away):
    far, stations = far_away(3, 74)
    assert (
        len(convert(path(parameters=[system(74)]), far, stations=stations, ids=["IDZK"]).trips) == 2
    )


def test_a_trip_keeps_its_id_when_its_system_is_not_believed(convert, far_away):
    far, stations = far_away(3, 74)
    twin = far_away(3)[0].replace("FAR", "EQUAL")
    home = path(FOUR, parameters=[system(74, "A", "B"), system(74, "C", "D")])
    assert "0054_FAR_00_2026_1" in convert(home, far, twin, stations=stations).gtfs.trips


def test_a_section_with_one_end_at_home_is_believed(convert, write):
    own = write(files={"own.csv": f"{STATIONS_CSV}CZ91000,Z,50.0,18.5\n"})
    home = path(FOUR, parameters=[system(74, "A", "B"), system(74, "C", "D")])
    points = [at("D", "09:00"), at("Z", "12:00", code="CZ91000")]
    long = path(points, core="LONG", number=9, parameters=[system(74, "D", "CZ91000")])
    assert len(convert(home, long, stations=[own / "own.csv"], ids=["IDZK"]).trips) == 2
