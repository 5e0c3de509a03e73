"""One route for one service, where the trains have no line."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.generated import seeded
from tests.support.messages import MONDAY, WEEK, at, cancellation, path

LONG = "A 08:00, B 08:10, C 08:20, D 08:30"
A_D, B_C = "Os-CZ90001-CZ90004_1154_rail", "Os-CZ90002-CZ90003_1154_rail"
LATER = "2026-03-01T10:00:00"


def routes(result):
    """The route of each trip, by the core of its path and its leg."""
    return {
        "{1}{4}".format(*key.split("_")): trip["route_id"]
        for key, trip in result.gtfs.trips.items()
    }


def short(**traits):
    return path("C 09:00, B 09:10", **{"core": "SHORT", "number": 5002} | traits)


def test_a_short_working_joins_the_route_that_has_its_stations(convert):
    result = convert(path(LONG, core="LONG"), short(days=WEEK))
    assert routes(result) == {"LONG1": A_D, "SHORT1": A_D}
    assert result.gtfs.column("routes", "route_long_name") == ["A – D"]
    assert len(list(result.netex.files())) == 1


@pytest.mark.parametrize("traits", [{"operator": "3189"}, {"category": 122}, {"bus": 1}])
def test_it_must_share_operator_category_and_mode(convert, traits):
    assert len(set(routes(convert(path(LONG), short(**traits))).values())) == 2


def test_services_that_share_a_section_are_not_chained(convert):
    result = convert(
        path(LONG, core="WEST"),
        path("B 10:00, C 10:10, D 10:20, E 10:30, F 10:40", core="EAST", number=7),
        short(),
    )
    assert routes(result) == {"WEST1": A_D, "SHORT1": A_D, "EAST1": "Os-CZ90002-CZ90006_1154_rail"}


def test_a_joined_train_has_the_direction_of_those_that_run_its_way(convert):
    result = convert(
        path(LONG, WEEK, "1"),
        short(core="2", number=5003),
        path("B 11:00, C 11:10", core="3", number=5004),
    )
    assert result.gtfs.column("trips", "direction_id") == ["0", "1", "0"]


def test_a_reroute_stays_on_its_route_and_its_bus_goes_on_the_bus_route(convert):
    points = [at("B", "08:10"), at("X", "08:20", bus=1), at("E", "08:50")]
    result = convert(
        path(LONG, WEEK),
        path(points, core="R", replaces="PATH1", category=122),
        path("A 08:00, B 08:10", core="NEXT", replaces="R", days="2026-06-02"),
    )
    bus = A_D.replace("rail", "bus")
    assert routes(result) == {"PATH11": A_D, "R1": A_D, "R2": bus, "NEXT1": A_D}
    assert [list(result.gtfs.routes[key].values())[2:4] for key in (A_D, bus)] == [
        ["Os", "A – D"],
        ["Os", "Náhradní autobus za vlak A – D"],
    ]


def test_each_leg_of_a_reroute_stays_on_the_route_of_its_own_section(convert):
    def points(first):
        way = [at("A", "08:00"), at("B", "08:10", bus=first), at("C", "08:20", category=122)]
        return [*way, at("D", "08:30", category=122), at("E", "08:40")]

    found = routes(
        convert(path(points(None), WEEK), path(points(1)[1:4], core="R", replaces="PATH1"))
    )
    assert (found["R1"], found["R2"]) == ("Os-CZ90001-CZ90003_1154_bus", found["PATH12"])


def test_a_train_that_replaces_its_planned_bus_stays_with_the_trains(convert):
    points = [at("A", "08:00"), at("B", "08:10", bus=1), at("C", "08:20", bus=1), at("D", "08:30")]
    found = routes(convert(path(points, WEEK), path(LONG, core="R", replaces="PATH1")))
    assert found["R1"] == found["PATH11"]


def test_a_train_that_is_cut_short_or_sent_again_keeps_its_route(convert):
    again = path("A 08:00, B 08:10, X 08:20", WEEK, created=LATER)
    result = convert(path(LONG, WEEK), again, cancellation(section="AB"))
    assert set(result.gtfs.column("trips", "route_id")) == {A_D}


def test_a_correction_with_the_old_timestamp_moves_no_other_train(convert):
    corrected = path("A 08:00, C 08:20, D 08:30")
    assert routes(convert(path(LONG), short(), corrected))["SHORT1"] == A_D


def test_a_route_outlives_the_train_that_it_is_named_for(convert):
    assert routes(convert(path(LONG), short(), cancellation())) == {"SHORT1": A_D}


@pytest.mark.parametrize(
    ("core", "made", "joined"),
    [
        ("LONG", "2025-11-10T10:00:00", True),
        ("--KADR1", "2025-11-10T10:00:00", False),
        ("LONG", "2025-12-14T10:00:00", False),
    ],
)
def test_only_the_annual_plan_takes_over_an_earlier_train(convert, core, made, joined):
    result = convert(short(created="2025-11-05T10:00:00"), path(LONG, core=core, created=made))
    assert routes(result)["SHORT1"] == (A_D if joined else B_C)


def test_a_later_train_joins_an_earlier_route(convert):
    assert routes(convert(path(LONG), short(created=LATER)))["SHORT1"] == A_D


def test_a_route_that_the_user_names_is_not_joined(convert, write):
    cut = path("A 08:00, B 08:10", core="CUT", replaces="PATH1")
    a_b = "Os-CZ90001-CZ90002_1154_rail"
    mappings = write(files={"routes.csv": f"code,label\n{B_C},S7\n{a_b},S8"})
    later = path("C 09:05, X 09:10", core="R", replaces="SHORT")
    result = convert(path(LONG, WEEK), short(days=WEEK), cut, later, mappings=mappings)
    assert routes(result) == {"PATH11": A_D, "SHORT1": B_C, "CUT1": A_D, "R1": B_C}


@st.composite
def histories(draw):
    """The messages of a year in the order in which they were made, and a plan of the next year."""
    chance, cores = draw(st.randoms(use_true_random=True)), []

    def train(core, made, days=WEEK, **traits):
        start = chance.randrange(6)
        names = list("ABCDEFGH"[start : start + chance.randint(2, 6)])[:: chance.choice([1, -1])]
        hour, bus = chance.randint(5, 20), chance.choice([None] * 8 + names)
        points = [at(n, f"{hour}:{5 * i:02}", bus=int(n == bus)) for i, n in enumerate(names)]
        cores.append((core, names))
        return path(points, days, core, number=len(cores), created=f"{made}T10:00:00", **traits)

    plan = [train(f"P{n}", f"2025-11-0{chance.randint(1, 9)}") for n in range(chance.randint(2, 5))]
    plan.append(path("A 23:00, X 23:10", WEEK, "STEADY", number=99, created="2025-11-01T10:00:00"))
    later = []
    for n in range(chance.randint(1, 6)):
        made, (core, names) = date(2026, 1, 1) + timedelta(n), chance.choice(cores)
        kind = chance.choice(["extra", "reroute", "copy", "cancelled", "cut"])
        if kind in ("cancelled", "cut"):
            cut = kind == "cut" and chance.sample(names, 2)
            later.append(cancellation(MONDAY if cut else WEEK, core, cut))
        elif kind == "copy" and core.startswith("P"):
            later.append(path(f"{names[0]} 04:00, X 04:10", WEEK, core, created=f"{made}T10:00:00"))
        else:
            replaces = core if kind == "reroute" else None
            later.append(train(f"KADR{n}", made, "2026-06-02", replaces=replaces))
    other_year = train("P0", "2026-11-05", "2027-01-04", year=2027)
    return plan, later, other_year, chance.randrange(len(later))


@seeded(40)
@given(histories())
def test_no_later_message_window_or_other_year_moves_a_trip(convert, history):
    plan, later, other_year, known = history

    def found(*messages, **options):
        feed = convert(*plan, *messages, format="gtfs", validate=False, **options).gtfs
        # A new copy may cut its path into other legs, so only a trip of the same mode is the same.
        return {(key, feed.mode(trip)): trip["route_id"] for key, trip in feed.trips.items()}

    before = found(*later[:known])
    for after in found(*later), found(*later, other_year), found(*later, from_date="2026-06-03"):
        both = before.keys() & after.keys()
        assert {key: after[key] for key in both} == {key: before[key] for key in both}


def test_between_equal_sections_a_reroute_stays_with_its_own_category(convert):
    points = [at("A", "08:00", category=157), at("B", "08:10"), at("C", "08:20")]
    reroute = path("B 09:00, X 09:10", core="R", replaces="PATH1")
    trips = convert(path(points, WEEK), reroute).gtfs.trips
    assert trips["0054_R_00_2026_1"]["route_id"] == trips["0054_PATH1_00_2026_2"]["route_id"]
