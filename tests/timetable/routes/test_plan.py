"""The plan names things, and changes only run trains."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.generated import seeded
from tests.support.messages import MONDAY, STATIONS_CSV, WEEK, at, cancellation, path

PLANNED, LATER = {"created": "2025-11-10T10:00:00"}, {"created": "2026-05-01T10:00:00"}
A_D, E_F = "Os-CZ90001-CZ90004_1154_rail", "Os-CZ90005-CZ90006_1154_rail"
LONG = path("A 08:00, B 08:10, C 08:20, D 08:30", WEEK, **PLANNED)
OTHER = path("E 09:00, F 09:10", WEEK, "OTHER", number=3, **PLANNED)
# A second code of each station, 50 m away. It is lower than the first.
TWINS = {name: f"CZ1000{n}" for n, name in enumerate("ABCDEFGH")}


@pytest.fixture
def feed(convert, write, tmp_path):
    twins = (
        f"{code},{name},50.0004,{15.14 + 0.07 * n:.2f}"
        for n, (name, code) in enumerate(TWINS.items())
    )
    (stations := tmp_path / "twins.csv").write_text(STATIONS_CSV + "\n".join(twins))

    def feed(*messages, **tables):
        folder = (
            write(files={f"{name}.csv": text for name, text in tables.items()}) if tables else None
        )
        return convert(
            *messages, stations=[stations], mappings=folder, format="gtfs", validate=False
        )

    return feed


def shown(result, trip):
    route = result.gtfs.route(result.gtfs.trips[f"0054_{trip[:-1]}_00_2026_{trip[-1]}"])
    return route["route_id"], route["route_short_name"], route["route_long_name"]


def test_a_twin_that_only_a_change_brings_joins_the_station(feed):
    points = [at("B (BUS)", "10:00", code=TWINS["B"]), at("C", "10:20")]
    bus = path(points, core="KADR1", number=7, bus=1, **LATER)
    result = feed(LONG, bus, station_details=f"code,stop_id\n{TWINS['B']},U1")
    assert result.gtfs.stops[f"{TWINS['B']}_bus"]["parent_station"] == "CZ90002"
    assert result.gtfs.stations["CZ90002"]["stop_name"] == "B"
    assert "Give the id to CZ90002" in result.details("cell_not_used")[0]


def test_a_station_that_the_railway_renames_gets_its_new_name_and_its_route_does_not(feed):
    extra = path([at("C", "10:00"), at("Déčko", "10:10", code="CZ90004")], core="KADR1", **LATER)
    result = feed(LONG, extra)
    assert result.gtfs.stations["CZ90004"]["stop_name"] == "Déčko"
    assert shown(result, "PATH11") == (A_D, "Os", "A – D")


def test_a_route_keeps_the_trips_of_same_as_when_its_own_train_is_cancelled(feed):
    routes = f"code,label,same_as\n{A_D},S2,\n{E_F},,{A_D}"
    before, after = (feed(LONG, OTHER, *gone, routes=routes) for gone in ([], [cancellation(WEEK)]))
    assert shown(after, "OTHER1") == shown(before, "OTHER1")
    assert shown(after, "OTHER1")[:2] == (A_D, "S2") and "route_not_moved" not in after.warnings


def test_the_target_of_same_as_may_be_of_another_year(feed):
    last_year = path("A 08:00, D 08:30", "2025-12-01", year=2025, created="2024-11-10T10:00:00")
    result = feed(last_year, OTHER, routes=f"code,label,same_as\n{A_D},S2,\n{E_F},,{A_D}")
    assert shown(result, "OTHER1") == (A_D, "S2", "E – F")


def test_a_route_that_only_a_change_brings_is_no_target(feed):
    extra = path("A 08:00, D 08:30", core="KADR1", **LATER)
    assert shown(feed(extra, OTHER, routes=f"code,same_as\n{E_F},{A_D}"), "OTHER1")[0] == E_F


def test_a_bus_has_the_label_and_the_name_that_a_user_gave_its_trains(feed):
    bus = path("A 08:00, B 08:20", core="KADR1", replaces="PATH1", bus=1, **LATER)
    result = feed(LONG, bus, routes=f"code,label,name\n{A_D},S2,Polabská linka")
    assert shown(result, "KADR11")[1:] == ("S2", "Náhradní autobus za vlak Polabská linka")


def named(result):
    feed = result.gtfs
    stations = {key[:7]: stop["parent_station"] for key, stop in feed.stops.items() if "_" in key}
    trips = {
        key: (trip["direction_id"], *list(feed.route(trip).values())[:4])
        for key, trip in feed.trips.items()
    }
    return stations | trips


@pytest.mark.slow
@seeded(60)
@given(st.integers(0, 10**6))
def test_no_change_of_any_year_alters_what_the_plan_has_named(feed, seed):
    chance, planned = random.Random(seed), {}

    def train(core, days, renamed=0.0, **traits):
        start = chance.randrange(7)
        names = list("ABCDEFGH"[start : start + chance.randint(2, 6)])[:: chance.choice([1, -1])]
        hour, bus = chance.randint(5, 20), chance.choice([None] * 8 + names)
        points = [
            at(
                name + " nové" * (chance.random() < renamed),
                f"{hour}:{5 * index:02}",
                code=TWINS[name] if chance.random() < 0.2 else f"CZ9000{ord(name) - 64}",
                bus=int(name == bus),
            )
            for index, name in enumerate(names)
        ]
        kinds = {
            "line": chance.choice([None, None, 9998, 9999]),
            "category": chance.choice([84, 84, 122]),
        }
        planned[core] = [point.name for point in points if point.code not in TWINS.values()]
        return path(points, days, core, number=chance.randint(1, 98), **kinds | traits)

    plan = [train(f"P{n}", WEEK, **PLANNED) for n in range(chance.randint(2, 6))]
    plan.append(path("A 23:00, X 23:10", WEEK, "STEADY", number=99, **PLANNED))
    of_plan, changes = dict(planned), []
    for n in range(chance.randint(3, 10)):
        core, kind = chance.choice(sorted(of_plan)), chance.randrange(5)
        if kind == 0:
            changes.append(cancellation(chance.choice([WEEK, "2026-06-02..2026-06-07"]), core))
        elif kind == 1 and len(of_plan[core]) > 1:
            changes.append(cancellation(MONDAY, core, chance.sample(of_plan[core], 2)))
        elif kind == 2:
            changes.append(
                train(
                    f"KADR{n}",
                    "2027-01-01..2027-03-01",
                    0.1,
                    year=2027,
                    created="2026-11-20T10:00:00",
                )
            )
        else:
            replaces = core if kind == 3 else None
            changes.append(
                train(f"KADR{n}", "2026-06-02..2026-09-01", 0.1, replaces=replaces, **LATER)
            )
    before, after = named(feed(*plan)), named(feed(*plan, *changes))
    both = before.keys() & after.keys()
    assert {key: after[key] for key in both} == {key: before[key] for key in both}
