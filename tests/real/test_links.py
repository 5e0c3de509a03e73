"""Links between legs, and lasting identifiers, on published data."""

import re
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import cis2gtfs
from cis2gtfs.base.progress import silent
from cis2gtfs.explain.facts import facts
from cis2gtfs.explain.history import tell
from cis2gtfs.inputs.job import resolve
from cis2gtfs.inputs.load import load
from tests.support import shared as data
from tests.support.feeds import PRAGUE, clock_changes, seconds, station_clock
from tests.support.routing import Planner
from tests.support.running import Output
from tests.support.shared import shared

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("real feeds")]


def rides(result, transfer_type):
    """Each link's first trip, its wait, and the fewest transfers that a planner needs across it.

    The ride is from the call before the link to the one after. None: it would arrive late.
    """
    feed, dates = result.gtfs, result.report["timetable"]
    planner = Planner(feed.path, dates["first_day"], dates["last_day"])
    odd_days = {change - timedelta(n) for change in clock_changes() for n in range(2)}
    for link in feed.tables["transfers"]:
        if link["transfer_type"] != transfer_type:
            continue
        (start, end), (onward, goal) = (
            feed.calls[link["from_trip_id"]][-2:],
            feed.calls[link["to_trip_id"]][:2],
        )
        first, second = (feed.trips[link[f"{side}_trip_id"]] for side in ("from", "to"))
        days = sorted(
            feed.services[first["service_id"]] & feed.services[second["service_id"]] - odd_days
        )
        stations = [feed.stops[call["stop_id"]]["parent_station"] for call in (start, goal)]
        closed = "1" in (start["pickup_type"], goal["drop_off_type"])
        if days and not closed and stations[0] != stations[1]:
            leaves = station_clock(days[0], seconds(start["departure_time"]))
            arrives = station_clock(days[0], seconds(goal["arrival_time"]))
            found = planner.journeys(*stations, f"{leaves:%Y-%m-%d %H:%M}")
            in_time = [n for arrival, n in found if arrival <= f"{arrives:%Y-%m-%d %H:%M}"]
            wait = seconds(onward["departure_time"]) - seconds(end["arrival_time"])
            yield link["from_trip_id"], wait, min(in_time, default=None)


def test_a_planner_rides_through_every_change_of_line(either):
    found = list(rides(either, "4"))
    assert len(found) > 20
    assert [ride for ride in found if ride[2] != 0] == []


def test_a_planner_makes_every_change_between_train_and_bus(december):
    found = list(rides(december, "1"))
    assert any(wait < 60 for _, wait, _ in found)
    assert [ride for ride in found if ride[2] is None] == []


def test_further_messages_change_no_id(december, tmp_path):
    files = sorted(shared(data.CHANGES).iterdir())
    fewer = [file for file in files if "KADR016603" not in file.name]
    options = {"stations": [shared(data.SR70_2022)], "format": "gtfs", "validate": False}
    cis2gtfs.convert(fewer, tmp_path, **options)
    before, after = Output(tmp_path).gtfs, december.gtfs

    def unrelated(feed):
        return {k: t for k, t in feed.trips.items() if t["trip_short_name"] != "Os 9900"}

    assert before.trips.keys() != after.trips.keys()
    assert unrelated(before) == unrelated(after)
    assert (before.stops, before.routes) == (after.stops, after.routes)


def test_prague_keeps_its_changed_s_trains_on_all_their_days(december, tmp_path):
    options = {"stations": [shared(data.SR70_2022)], "format": "gtfs", "validate": False}
    cis2gtfs.convert(shared(data.CHANGES), tmp_path, ids=["PID"], **options)
    whole, regional = december.gtfs, Output(tmp_path).gtfs
    prague = {
        k: whole.days(t) for k, t in whole.trips.items() if re.match(r"L10\d\d_", t["route_id"])
    }
    assert len(prague) >= 88
    assert prague == {key: regional.days(regional.trips[key]) for key in prague}
    assert not any(key.startswith(("L60", "L80")) for key in regional.routes)


def test_explain_agrees_with_the_feed(either):
    """For a train that runs on as another path, or else as another leg."""
    feed, report = either.gtfs, either.report
    settings = cis2gtfs.Settings(stations=[report["reference"][0]["file"]])
    inputs = load(
        resolve([Path(report["inputs"][0])], settings, datetime.now(PRAGUE).date()), silent
    )
    links = (t for t in feed.tables["transfers"] if t["from_trip_id"][:-2] != t["to_trip_id"][:-2])
    trip_id = next(links, feed.tables["transfers"][0])["from_trip_id"]
    told = facts(tell(trip_id, inputs, settings), None)
    trips = [trip for path in told["paths"] for trip in path["trips"] if trip["id"] in feed.trips]
    assert any(trip_id.startswith(trip["id"]) for trip in trips)
    for trip in trips:
        row, calls = feed.trips[trip["id"]], feed.calls[trip["id"]]
        assert (trip["train"], trip["headsign"]) == (row["trip_short_name"], row["trip_headsign"])
        names = [feed.stops[call["stop_id"]]["stop_name"] for call in calls]
        assert [call["station"] for call in trip["calls"]] == names
