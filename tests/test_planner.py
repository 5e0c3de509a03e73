"""MOTIS's routing core rides the feeds as a passenger would."""

import pytest

from tests.support.messages import MONDAY, at, path
from tests.support.routing import Planner


def plan(result, feed, start="CZ90001", end="CZ90003"):
    planner = Planner(result.folder / feed, "2026-05-31", "2026-06-03")
    return planner.earliest(start, end, f"{MONDAY} 07:00")


@pytest.mark.parametrize("feed", ["gtfs.zip", "netex.zip"])
def test_a_change_of_line_is_no_transfer(convert, feed):
    result = convert(path([at("A", "08:00", line=1), at("B", "08:10", line=2), at("C", "08:20")]))
    assert len(result.trips) == 2
    assert plan(result, feed) == (f"{MONDAY} 08:20", 0)


@pytest.mark.parametrize("leaves", ["08:10", "08:11", "08:12", "08:15"])
@pytest.mark.parametrize("bus_first", [False, True])
def test_a_replacement_bus_is_caught_with_no_minute_between(convert, leaves, bus_first):
    first, second = (1, None) if bus_first else (None, 1)
    points = [at("A", "08:00", bus=first), at("B", f"08:10/{leaves}", bus=second), at("C", "08:30")]
    assert plan(convert(path(points)), "gtfs.zip") == (f"{MONDAY} 08:30", 1)


def test_the_handover_offers_no_impossible_change_between_other_trains(convert):
    result = convert(
        path([at("A", "06:00"), at("B", "06:10", bus=1), at("C", "06:30")]),
        path("A 08:00, B 08:10", core="IN", number=2),
        path("B 08:10, C 08:20", core="OUT", number=4),
        path("B 08:15, C 08:25", core="LATER", number=6),
    )
    assert plan(result, "gtfs.zip") == (f"{MONDAY} 08:25", 1)
