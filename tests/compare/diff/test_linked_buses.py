"""A bus with a number of its own stands in for a train only if the new feed links the two."""

import pytest

from tests.compare.diff.test_diff import told

ROUTES = "route_id,route_type\nT,2\nB,3"
LINKS = "from_trip_id,to_trip_id,transfer_type\n"


@pytest.fixture
def kinds(foreign):
    """What becomes of the train in June, in the first words of its entry."""

    def kinds(planned, train, bus, link="T-1,B-2,1"):
        old = foreign(("T", "1", planned), routes=ROUTES)
        new = foreign(("T", "1", train), ("B", "2", bus), routes=ROUTES, transfers=LINKS + link)
        found = told(old, new, "--from", "2026-06-10", "--to", "2026-06-20")
        (text,) = (text for name, text, _ in found if name == "1")
        return text.split()[0]

    return kinds


PLANNED, FIRST_HALF = "A 08:00, B 08:10, C 08:20", "A 08:00, B 08:10"


@pytest.mark.parametrize(
    ("bus", "kind"),
    [
        ("B 08:10, C 08:30", "replaced"),
        ("B 12:10, C 12:30", "replaced"),
        ("B 12:11, C 12:30", "cut"),
        ("B 08:09, C 08:30", "cut"),
        ("B 08:15, D 08:30", "cut"),
    ],
    ids=["at once", "four hours later", "later still", "too early", "elsewhere"],
)
def test_it_must_follow_the_train_within_four_hours_and_serve_what_is_lost(kinds, bus, kind):
    assert kinds(PLANNED, FIRST_HALF, bus) == kind


@pytest.mark.parametrize(
    ("link", "kind"), [("T-1,B-2,4", "replaced"), ("T-1,B-2,2", "cut"), ("", "cut")]
)
def test_the_transfer_must_be_guaranteed(kinds, link, kind):
    assert kinds(PLANNED, FIRST_HALF, "B 08:15, C 08:30", link) == kind


@pytest.mark.parametrize(("arrival", "kind"), [("08:10", "replaced"), ("08:11", "cut")])
def test_a_bus_that_brings_passengers_must_arrive_in_time(kinds, arrival, kind):
    assert kinds(PLANNED, "B 08:10, C 08:20", f"A 07:50, B {arrival}", "B-2,T-1,1") == kind


def test_it_may_belong_to_the_service_day_before_or_after(kinds):
    assert kinds("A 23:40, B 23:55, C 24:10", "A 23:40, B 23:55", "B 00:05, C 00:30") == "replaced"
    early = "A 00:01, B 00:10, C 00:20", "B 00:10, C 00:20", "A 23:40, B 23:59", "B-2,T-1,1"
    assert kinds(*early) == "replaced"


def test_a_train_that_only_skips_stops_is_replaced_by_nothing(kinds):
    planned = "A 08:00, B 08:10, C 08:20, D 08:30"
    assert kinds(planned, "A 08:00, D 08:30", "D 08:35, C 08:45, B 08:55") == "skips"
