"""The old feed with the message of `diff --realtime` answers as the new feed does."""

import json
import random
import runpy
import subprocess
import sys
from collections import Counter
from datetime import date, datetime, timedelta
from itertools import pairwise
from pathlib import Path

import pytest

from tests.compare.changes import BASE, DAY, JUNE, KINDS
from tests.consumers.otp import clock
from tests.support import realtime as rt
from tests.support import shared as data
from tests.support.messages import STATIONS_CSV, at, path
from tests.support.routing import Planner
from tests.support.running import command
from tests.support.shared import ROOT, shared

pytestmark = pytest.mark.xdist_group("realtime")
_SHORTEST_CHANGE = 120
_TO_THE_BORDER = [at("C", "04:00"), at("A", "04:20/04:25"), at("Q", "04:30", "")]
_ABROAD = path(_TO_THE_BORDER, JUNE, "ABROAD", number=57, destination=["P"])
_AT_HOME = path("C 04:00, A 04:20", DAY, "HOME", replaces="ABROAD", number=57)


class Week:
    """Two feeds, the message between them, and the days that are asked about."""

    def __init__(self, old, new, today, asked):
        self.old, self.new, self.today, self.asked = old, new, today, asked
        self.file = new.folder / "changes.pb"
        options = "--today", today, "--realtime", self.file
        assert command("diff", old.folder, new.folder, *options).exit_code == 0
        self.message = rt.read_message(self.file)
        self.period = today - timedelta(2), today + timedelta(8)

    def rides(self):
        """Journeys along the changed trains, as two stations and the time at which to leave.

        They cover each changed train in both feeds: end to end, and over each of its junctions.
        """
        numbers = {
            (
                update.trip_properties.trip_short_name
                or self.old.gtfs.trips[update.trip.trip_id]["trip_short_name"],
                update.trip.start_date,
            )
            for update in rt.trip_updates(self.message)
        }
        found = set()
        for feed in self.old.gtfs, self.new.gtfs:
            trains = {}
            for (key, day), (mode, calls) in rt.scheduled(feed, self.asked).items():
                if (train := (feed.trips[key]["trip_short_name"], f"{day:%Y%m%d}")) in numbers:
                    trains.setdefault(train, []).append((calls[0].departure, mode, calls))
            for legs in map(sorted, trains.values()):
                first, last = legs[0][2][0], legs[-1][2][-1]
                pairs = [(first, last), *((calls[0], calls[-1]) for *_, calls in legs)]
                pairs += [(a[2][-2], b[2][1]) for a, b in pairwise(legs)]
                found |= {
                    (
                        *(feed.stops[call.stop]["parent_station"] for call in (a, b)),
                        clock(a.departure),
                    )
                    for a, b in pairs
                }
        both = self.old.gtfs.stations.keys() & self.new.gtfs.stations.keys()
        return sorted(ride for ride in found if ride[0] != ride[1] and both.issuperset(ride[:2]))

    def tight_changes(self):
        """The stations and the times at which a train and a bus have less time between them than a
        transfer there takes."""
        feed, found = self.new.gtfs, []
        running = rt.scheduled(feed, rt.around(self.today))
        needed = {
            feed.stops[row["from_stop_id"]]["parent_station"]: int(row["min_transfer_time"])
            for row in self.old.gtfs.tables["transfers"]
            if row["transfer_type"] == "2"
            and row["from_stop_id"] == row["to_stop_id"] in feed.stops
            and int(row["min_transfer_time"]) > _SHORTEST_CHANGE
        }
        for link in (row for row in feed.tables["transfers"] if row["transfer_type"] == "1"):
            for day in rt.around(self.today):
                before, after = (
                    running.get((link[f"{side}_trip_id"], day)) for side in ("from", "to")
                )
                if (
                    before
                    and after
                    and after[1][0].departure - before[1][-1].arrival
                    < needed.get(
                        feed.stops[link["from_stop_id"]]["parent_station"], _SHORTEST_CHANGE
                    )
                ):
                    found.append(
                        (
                            link["from_trip_id"],
                            feed.stops[link["from_stop_id"]],
                            clock(before[1][-1].arrival),
                        )
                    )
        return found


@pytest.fixture(scope="module")
def made_up(converted, tmp_path_factory):
    """Every kind of change, each on a train of its own."""
    folder = tmp_path_factory.mktemp("input")
    (folder / "stations.csv").write_text(STATIONS_CSV, encoding="utf-8")
    options = {"stations": folder / "stations.csv", "format": "gtfs", "jobs": 1}
    feeds = []
    for name, messages in (
        ("old", [*BASE, _ABROAD]),
        ("new", [_AT_HOME, *(m for kind in KINDS.values() for m in kind.changes)]),
    ):
        for number, message in enumerate(messages):
            (folder / f"{name}{number}.xml").write_text(message, encoding="utf-8")
        feeds.append(converted(folder, **options))
    day = date.fromisoformat(DAY)
    return Week(*feeds, day - timedelta(1), [day])


@pytest.fixture(scope="module")
def nation(converted, tmp_path_factory):
    today, folder = date(2026, 10, 6), tmp_path_factory.mktemp("week")
    build_week = runpy.run_path(ROOT / "benchmarks/inputs.py")["build_varied_week"]
    kinds = build_week(shared(data.ANNUAL), folder, seed=1, today=today, changes=300)
    assert min(kinds.values()) >= 20 and kinds["cut short"]
    options = {"stations": shared(data.SR70_2026), "format": "gtfs"}
    feeds = (converted([shared(data.ANNUAL), *more], **options) for more in ([], [folder]))
    return Week(*feeds, today, [today + timedelta(1), today + timedelta(2)])


@pytest.fixture(scope="module", params=["made_up", "nation"])
def week(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def planners(week, start):
    """OpenTripPlanner with the old feed and the message, and with the new feed."""
    updated = start(week.old.gtfs.path, *week.period, week.file)
    applied = updated.wait_for(r"(\d+) of (\d+) update messages were applied")
    assert applied[1] == applied[2] == str(len(rt.trip_updates(week.message)))
    return updated, start(week.new.gtfs.path, *week.period)


def test_opentripplanner_has_the_boards_of_the_new_feed(week, planners):
    updated, new = (set(planner.boards(week.asked[0], 2)) for planner in planners)
    assert sum(mode == "bus" for _, _, mode, *_ in new) >= 5
    assert (updated - new, new - updated) == (set(), set())


def test_opentripplanner_shows_no_alert_on_another_day(week, planners):
    """The alerts' communication period starts today, and no train changes until tomorrow."""
    quiet = week.today, week.today + timedelta(5)
    legs = [
        leg
        for start, end, moment in random.Random(1).sample(week.rides(), 20)
        for day in quiet
        for journey in planners[0].journeys(start, end, datetime.combine(day, moment.time()))
        for leg in journey.legs
        if leg["end"]["scheduledTime"].startswith(str(day))
    ]
    assert len(legs) > 20
    assert [leg for leg in legs if leg["alerts"]] == []


@pytest.mark.parametrize("week", ["made_up"], indirect=True)
def test_a_train_that_no_longer_goes_abroad_leaves_the_board(week, planners):
    query = """query($at: Long!) { stop(id: "CZ:CZ90001_train") { stoptimesWithoutPatterns(
        startTime: $at, timeRange: 300, omitNonPickups: true) { headsign } } }"""
    boards = [
        planners[0].ask(query, at=rt.instant(f"{day} 04:22"))["stop"]["stoptimesWithoutPatterns"]
        for day in (DAY, "2026-06-04")
    ]
    assert boards == [[], [{"headsign": "P"}]]


def _number(leg):
    return leg["trip"]["tripShortName"].split()[1]


def _arrivals(planner, ride):
    """The journeys that leave at that very time and arrive that day: all, and those on one
    train."""
    found = [
        journey
        for journey in planner.journeys(*ride)
        if journey.departure == ride[2] and journey.arrival - ride[2] < timedelta(hours=18)
    ]
    return found, [journey for journey in found if len(set(map(_number, journey.legs))) == 1]


def _has_a_tight_change(journey):
    return any(
        before["mode"] != after["mode"]
        and datetime.fromisoformat(after["start"]["scheduledTime"])
        - datetime.fromisoformat(before["end"]["scheduledTime"])
        < timedelta(seconds=_SHORTEST_CHANGE)
        for before, after in pairwise(journey.legs)
    )


def test_opentripplanner_arrives_as_with_the_new_feed_and_shows_alerts_on_their_trains(
    week, planners
):
    rides, wrong, alerts = week.rides(), [], Counter()
    for ride in random.Random(1).sample(rides, min(len(rides), 150)):
        (updated, direct), (new, direct_in_new) = (_arrivals(planner, ride) for planner in planners)
        same = [j.arrival for j in updated[:1]] == [j.arrival for j in new[:1]]
        if (direct or direct_in_new) and not same and not (new and _has_a_tight_change(new[0])):
            wrong.append(f"{ride}: {[j[:3] for j in updated]}, not {[j[:3] for j in new]}")
        for leg in (leg for journey in updated for leg in journey.legs):
            alerts.update(
                alert["alertHeaderText"].split()[2].rstrip(":") == _number(leg)
                for alert in leg["alerts"]
            )
    assert not wrong, "\n".join(map(str, wrong))
    assert alerts[False] == 0
    assert alerts[True] > 20


def test_motis_arrives_as_with_the_new_feed(week):
    updated, new = (
        Planner(feed.gtfs.path, *map(str, week.period)) for feed in (week.old, week.new)
    )
    assert updated.update(week.file.read_bytes(), str(week.today)) == len(
        rt.trip_updates(week.message)
    )
    tight, rides = week.tight_changes(), week.rides()
    wrong = [
        (ride, a, b)
        for ride in rides
        if (a := updated.arrival(*ride)) != (b := new.arrival(*ride))
        and not new.changes_at(*ride, [(stop["stop_id"], moment) for _, stop, moment in tight])
    ]
    assert len(rides) > 30
    assert not wrong, "\n".join(map(str, wrong))


@pytest.mark.parametrize(
    ("kind", "errors"), [("--realtime", {"E003"}), ("--trip-updates", set()), ("--alerts", set())]
)
def test_the_messages_are_valid(week, tmp_path, kind, errors):
    """E003 says that a NEW trip is not in the static feed, which is what NEW means."""
    file = tmp_path / "message.pb"
    command("diff", week.old.folder, week.new.folder, "--today", week.today, kind, file)
    program = Path(sys.executable).with_name("gtfs-rt-validator")
    moment = datetime.fromtimestamp(week.message.header.timestamp).astimezone().isoformat()
    options = "-gtfs", week.old.gtfs.path, "-rt", file, "--at", moment, "--ignore-shapes"
    subprocess.run([program, *options, "--out", tmp_path], check=True, capture_output=True)
    found = json.loads((tmp_path / "report.json").read_bytes())["notices"]
    assert {notice["code"] for notice in found if notice["severity"] == "ERROR"} == errors
    manual = (ROOT / "docs/realtime.md").read_text(encoding="utf-8")
    assert [notice["code"] for notice in found if notice["code"] not in manual] == []
