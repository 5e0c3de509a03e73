"""The example and a few made-up trains in the real consumers. These need no published data."""

from datetime import datetime

import pytest

from cis2gtfs.netex import lines
from tests.consumers.validator import FORCED, notices
from tests.support import source
from tests.support.messages import MONDAY, STATIONS_CSV, at, note, path, system
from tests.support.shared import EXAMPLES

pytestmark = pytest.mark.xdist_group("small feeds")
A, B, C, D, E, F, G, H = (f"CZ9000{n}" for n in range(1, 9))
THROUGH = [at("A", "08:00", line=1, track="2"), at("B", "08:10", line=2), at("C", "08:20")]
_EQUIPPED = [note(17), note(22), note(20), system(11)]
_NIGHTS = "2026-03-28 2026-06-01 2026-10-24"
MESSAGES = [
    path(THROUGH, name="Šohaj", parameters=_EQUIPPED),
    # This one has the same calls, on a day that lies before the planner's period.
    path(THROUGH, "2026-01-05", "WINTER", number=5003),
    path([at("C", "09:00"), at("D", "09:10", bus=1), at("E", "09:30")], core="TIGHT", number=2),
    path(
        [at("C", "11:00"), at("D", "11:10/11:15", bus=1), at("E", "11:30")], core="EASY", number=4
    ),
    path("E 23:30, F 00:30+1, G 03:30+1, H 04:00+1", _NIGHTS, "NIGHT", number=443, category=70),
    path(
        [at("F", "12:00"), at("G", "12:10", "0028"), at("X", "12:15", "0029"), at("H", "12:20")],
        core="RULES",
        number=6,
        parameters=[note(36, "F", "H")],
    ),
]
PERIOD = "2026-03-01", "2027-12-31"


@pytest.fixture(scope="module")
def small(converted, tmp_path_factory):
    folder = tmp_path_factory.mktemp("input")
    (folder / "stations.csv").write_text(STATIONS_CSV, encoding="utf-8")
    for number, message in enumerate(MESSAGES):
        (folder / f"{number}.xml").write_text(message, encoding="utf-8")
    stations = [folder / "stations.csv", EXAMPLES / "stations.csv"]
    network = EXAMPLES / "rail-network.geojson"
    return lambda **options: converted(
        [folder, EXAMPLES / "timetable"], stations=stations, rail_network=network, jobs=1, **options
    )


@pytest.fixture(scope="module")
def plain(small):
    return small()


@pytest.fixture(params=["gtfs", "netex"])
def planner(request, start, plain):
    return start(plain.folder / f"{request.param}.zip", *PERIOD)


def test_the_validator_and_the_planner_take_the_example(plain, planner):
    assert [kind for kind in planner.issues if "Shape" in kind] == []
    assert planner.format == "netex" or notices(plain).keys() <= FORCED


@pytest.mark.parametrize("day", ["2026-12-23", "2027-03-05"])
def test_the_boards_of_the_example(planner, day):
    """R 801 is cancelled on the second of the first two days, and has a bus on that of the
    others."""
    expected = source.boards(EXAMPLES / "timetable", day, 2)
    assert {rule for *_, rule in expected} == {"SCHEDULED", "COORDINATE_WITH_DRIVER"}
    assert {departure[:4] for departure in planner.boards(day, 2)} == expected


def test_the_boarding_rules(planner):
    assert planner.journeys(G, H, f"{MONDAY} 12:10")[0].arrival == datetime(2026, 6, 1, 12, 20)
    for ends in (F, G), ("CZ90009", H):
        assert all(j.arrival.hour != 12 for j in planner.journeys(*ends, f"{MONDAY} 12:00"))


def test_a_through_train_is_no_transfer(planner):
    journey = planner.journeys(A, C, f"{MONDAY} 08:00")[0]
    assert (journey.arrival, journey.transfers) == (datetime(2026, 6, 1, 8, 20), 0)
    assert [leg["headsign"] for leg in journey.legs] == ["C", "C"]


def test_the_planner_would_lose_that_train_if_it_shared_its_netex_pattern(
    small, start, monkeypatch
):
    """This is the fault of OpenTripPlanner that the NeTEx writer avoids, on a minimal input."""
    key = lines.pattern_key
    monkeypatch.setattr(lines, "pattern_key", lambda trip, days: key(trip, None))
    feed = small(format="netex").folder / "netex.zip"
    assert start(feed, *PERIOD).journeys(A, C, f"{MONDAY} 08:00") == []
    assert start(feed, "2026-01-01", PERIOD[1]).journeys(A, C, f"{MONDAY} 08:00")[0].transfers == 0


def test_a_train_meets_its_replacement_bus(planner):
    def arrival(leaves):
        journey = planner.journeys(C, E, f"{MONDAY} {leaves}")[0]
        assert [leg["mode"] for leg in journey.legs] == ["RAIL", "BUS"]
        return f"{journey.arrival:%H:%M}"

    assert arrival("11:00") == "11:30"
    # EPIP cannot say that the bus waits, so from NeTEx the planner offers the next one.
    assert arrival("09:00") == ("09:30" if planner.format == "gtfs" else "11:30")


@pytest.mark.parametrize("evening", _NIGHTS.split())
def test_a_night_train_over_midnight_and_over_each_change_of_the_clocks(planner, evening):
    board = sorted(d for d in planner.boards(evening, 2) if d.headsign == "H" and d.time.hour != 12)
    expected = ["23:30", "00:30", "03:30"]
    if planner.format == "netex":
        # The planner counts NeTEx times as it does GTFS ones, so it misses the change of the
        # clocks.
        expected[2] = {"2026-03-28": "04:30", "2026-10-24": "02:30"}.get(evening, "03:30")
    assert [f"{departure.time:%H:%M}" for departure in board] == expected


def trip(planner, key):
    query = """query($id: String!) { trip(id: $id) { tripShortName wheelchairAccessible bikesAllowed
      tripGeometry { length } stoptimes { pickupType stop { name platformCode } }
      route { shortName color type agency { name } } } }"""
    return planner.ask(query, id=planner.id("ServiceJourney", f"0054_{key}"))["trip"]


def test_names_colours_wheelchairs_and_bicycles(planner):
    found, banned = trip(planner, "PATH1_00_2026_1"), trip(planner, "RULES_00_2026_1")
    assert (found["route"]["shortName"], found["route"]["color"]) == ("Ex1", "00753A")
    assert found["route"]["agency"]["name"] == "České dráhy"
    said = found["tripShortName"], found["wheelchairAccessible"], found["bikesAllowed"]
    if planner.format == "gtfs":
        assert (*said, banned["bikesAllowed"]) == (
            "Os 5001 Šohaj",
            "POSSIBLE",
            "ALLOWED",
            "NOT_ALLOWED",
        )
    else:
        assert said == (None, "NO_INFORMATION", "NO_INFORMATION")


def test_the_track_is_drawn_from_gtfs_only(planner, plain):
    key = "EXAMPLE00801_00_2027_1"
    shape = plain.gtfs.trips[f"0054_{key}"]["shape_id"]
    points, calls = (
        plain.gtfs.column("shapes", "shape_id").count(shape),
        len(plain.gtfs.calls[f"0054_{key}"]),
    )
    drawn = trip(planner, key)["tripGeometry"]["length"]
    assert drawn >= points > calls if planner.format == "gtfs" else drawn <= 2 * calls < points


def test_extended_route_types_tracks_and_reservations(small, start):
    result = small(route_types="extended", tracks=True, reservations=True)
    planner = start(result.folder / "gtfs.zip", *PERIOD)
    keys = "NIGHT_00_2026_1", "TIGHT_00_2026_1", "TIGHT_00_2026_2"
    assert [trip(planner, key)["route"]["type"] for key in keys] == [105, 106, 714]
    first = trip(planner, "PATH1_00_2026_1")["stoptimes"][0]
    assert first == {"pickupType": "CALL_AGENCY", "stop": {"name": "A", "platformCode": "2"}}
    assert planner.journeys(A, C, f"{MONDAY} 08:00")[0].transfers == 0
    assert [leg["mode"] for leg in planner.journeys(C, E, f"{MONDAY} 09:00")[0].legs] == [
        "RAIL",
        "BUS",
    ]
    assert notices(result).keys() <= FORCED | {"unexpected_enum_value"}


@pytest.mark.parametrize("feed", ["gtfs.zip", "netex.zip"])
def test_a_regional_feed(small, start, feed):
    planner = start(small(ids=["PID"], to_date="2026-06-30").folder / feed, *PERIOD)
    assert {(d.location, f"{d.time:%H:%M}") for d in planner.boards(MONDAY)} == {
        (A, "08:00"),
        (B, "08:10"),
    }
    assert planner.journeys(A, C, f"{MONDAY} 08:00")[0].transfers == 0
