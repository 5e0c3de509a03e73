"""A name that we make gives the outer ends of the service."""

import pytest

from tests.support.messages import MONDAY, at, path

JUNE = "2026-06-01..2026-06-30"


def name(convert, *ways):
    """Each way is its stations, in lower case if it runs on one day only. All are of one line."""
    trains = [
        path(
            ", ".join(
                f"{station} {8 + n:02}:{index}0" for index, station in enumerate(way.upper())
            ),
            MONDAY if way.islower() else JUNE,
            f"P{n}",
            number=2 * n + 1,
            line=9999,
        )
        for n, way in enumerate(ways)
    ]
    (found,) = convert(*trains, format="gtfs", validate=False).gtfs.column(
        "routes", "route_long_name"
    )
    return found


@pytest.mark.parametrize(
    ("ways", "expected"),
    [
        (["ABC", "ABC", "CDE"], "A – E"),
        (["DCB", "DCB", "BA"], "D – A"),
        (["ABCD", "BC"], "A – D"),
        (["ABCD", "ABCD", "BCX"], "A – C – D / X"),
        (["ABCD", "ABCD", "XCD"], "A / X – C – D"),
        (["ABCD", "abcdef"], "A – D"),
        (["ABCD", "def"], "A – F"),
        (["BCD", "BCD", "GH"], "B / G – D / H"),
    ],
)
def test_the_outer_ends_and_the_branches(convert, ways, expected):
    assert name(convert, *ways) == expected


def test_a_name_has_at_most_five_places(convert):
    assert name(convert, "AB", "AC", "AD", "AE", "AF", "AG").count("/") == 3


def test_a_name_fits_a_hundred_characters_even_on_a_bus(convert):
    long = [
        at(f"{letter} {'x' * 28}", f"08:{n}0", code=f"CZ9000{n + 1}")
        for n, letter in enumerate("ABCD")
    ]
    trains = [
        path([long[0], end], JUNE, f"P{n}", number=n + 1, line=9999)
        for n, end in enumerate(long[1:])
    ]
    bus = path(long[:2], MONDAY, "BUS", replaces="P0", bus=1)
    names = convert(*trains, bus).gtfs.column("routes", "route_long_name")
    assert len(names) == 2 and all(60 < len(found) <= 100 for found in names)
