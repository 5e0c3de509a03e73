"""The national timetable of 2026 and the changes of December 2021, in the real consumers."""

import random
import re
from datetime import date, datetime, timedelta
from functools import cache

import pytest

from tests.consumers.otp import clock
from tests.consumers.validator import FORCED, notices
from tests.support import shared as data
from tests.support import source
from tests.support.feeds import seconds, station_clock
from tests.support.shared import shared

pytestmark = pytest.mark.xdist_group("published data")
# Each conversion's source, and the first of the two days that are asked about.
ASKED = {"national": (data.ANNUAL, "2026-10-07"), "december": (data.CHANGES, "2021-12-15")}
in_the_source = cache(source.boards)


@pytest.fixture(params=ASKED)
def name(request):
    return request.param


@pytest.fixture
def result(request, name):
    return request.getfixturevalue(name)


@pytest.fixture
def day(name):
    return date.fromisoformat(ASKED[name][1])


@pytest.fixture(params=["gtfs", "netex"])
def planner(request, start, result, day):
    feed = result.folder / f"{request.param}.zip"
    return start(feed, day - timedelta(2), day + timedelta(3))


def test_the_validator_has_no_error_and_only_the_warnings_that_the_source_forces(result):
    assert notices(result).keys() <= FORCED


def test_the_planner_reports_nothing_about_shapes(planner):
    assert [kind for kind in planner.issues if "Shape" in kind or "Link" in kind] == []


def test_every_board_on_two_days(planner, name, day):
    expected = in_the_source(shared(ASKED[name][0]), str(day), 2)
    assert len(expected) > 4000
    assert {departure[:4] for departure in planner.boards(day, 2)} == expected


def rides(planner, feed, day, transfer_type, most):
    """For a sample of links, the fewest transfers that take a passenger across one on time.

    The ride is from the call before the link to the one after, on the routes of its two trips, so
    that no overtaking train is offered in its place. None means that no journey arrives on time.
    """
    found, links = {}, [t for t in feed.tables["transfers"] if t["transfer_type"] == transfer_type]
    for link in random.Random(1).sample(links, len(links)):
        trips = [feed.trips[link[f"{side}_trip_id"]] for side in ("from", "to")]
        start, goal = feed.calls[link["from_trip_id"]][-2], feed.calls[link["to_trip_id"]][1]
        stations = [feed.stops[call["stop_id"]]["parent_station"] for call in (start, goal)]
        if (
            len(found) < most
            and all(day in feed.services[trip["service_id"]] for trip in trips)
            and "1" not in (start["pickup_type"], goal["drop_off_type"])
            and stations[0] != stations[1]
        ):
            leaves = station_clock(day, seconds(start["departure_time"]))
            arrives = station_clock(day, seconds(goal["arrival_time"]))
            journeys = planner.journeys(*stations, leaves, [trip["route_id"] for trip in trips])
            on_time = [journey.transfers for journey in journeys if journey.arrival <= arrives]
            wait = seconds(feed.calls[link["to_trip_id"]][0]["departure_time"]) - seconds(
                feed.calls[link["from_trip_id"]][-1]["arrival_time"]
            )
            found[link["from_trip_id"]] = wait, min(on_time, default=None)
    return found


def test_a_through_train_is_no_transfer(planner, result, day):
    found = rides(planner, result.gtfs, day, "4", 200)
    assert len(found) >= 5
    assert {trip: ride for trip, ride in found.items() if ride[1] != 0} == {}


@pytest.mark.parametrize("name", ["national"])
def test_os_6900_runs_through_hnevice(planner, result):
    ends = "Horní Počaply", "Záluží"
    stations = {station["stop_name"]: key for key, station in result.gtfs.stations.items()}
    journey = planner.journeys(*map(stations.get, ends), "2026-10-07 04:49")[0]
    assert (f"{journey.arrival:%H:%M}", journey.transfers, len(journey.legs)) == ("04:56", 0, 2)


@pytest.mark.parametrize(("name", "planner"), [("national", "gtfs")], indirect=["planner"])
def test_the_query_of_the_manual_finds_a_train_of_the_source(planner, name, day):
    manual = (data.ROOT / "docs/consumers.md").read_text(encoding="utf-8")
    (edge,) = planner.ask(re.search(r"-d '(.*?)'", manual, re.DOTALL)[1])["planConnection"]["edges"]
    leaves = datetime.fromisoformat(edge["node"]["start"]).replace(tzinfo=None)
    departures = in_the_source(shared(ASKED[name][0]), str(day), 2)
    assert ("CZ57076", leaves, "rail", "SCHEDULED") in departures


@pytest.mark.parametrize(("name", "planner"), [("national", "gtfs")], indirect=["planner"])
def test_breclav_has_its_express_to_wien(planner):
    """In the source, rj 51 leaves its last Czech station at 07:55."""
    query = """{ station(id: "CZ:CZ33425") { stoptimesForPatterns(startTime: 1791352200,
        timeRange: 600, omitNonPickups: true) {
        stoptimes { serviceDay scheduledDeparture headsign } } } }"""
    listed = {
        (str(clock(call["serviceDay"] + call["scheduledDeparture"])), call["headsign"])
        for pattern in planner.ask(query)["station"]["stoptimesForPatterns"]
        for call in pattern["stoptimes"]
    }
    assert ("2026-10-07 07:55:00", "Wien Hbf") in listed


@pytest.mark.parametrize("name", ["december"])
def test_a_train_meets_its_replacement_bus(planner, result, day):
    """EPIP cannot say that a vehicle waits, so from NeTEx a change needs the usual two minutes."""
    found = rides(planner, result.gtfs, day, "1", 200)
    shortest = 0 if planner.format == "gtfs" else 120
    assert len(found) >= 10
    assert [trip for trip, (wait, n) in found.items() if n is None and wait >= shortest] == []
