"""`diff --previous`: the files for Google are right for either of two feeds."""

import pytest

from tests.compare.changes import DAY
from tests.compare.conftest import STEADY, TRAIN, reroute
from tests.compare.realtime.test_google import named
from tests.compare.realtime.test_realtime import TRIP
from tests.support import realtime as rt
from tests.support.messages import cancellation, path
from tests.support.running import command

DETOUR = "0054_DETOUR_00_2026_1"
LATER = "A 08:05, B 08:15/08:16, C 08:25/08:26, D 08:35/08:36, E 08:45"


@pytest.fixture
def told(convert, tmp_path):
    """The three files, from the changes that the previous, the old and the new feed have."""

    def told(*nights):
        previous, old, new = (
            convert(TRAIN, STEADY, *changes, format="gtfs", validate=False).folder
            for changes in nights
        )
        files = {f"--{kind}": tmp_path / kind for kind in ("trip-updates", "alerts", "realtime")}
        options = [word for item in files.items() for word in item]
        result = command(
            "diff", old, new, "--previous", previous, "--today", "2026-06-01", *options
        )
        assert (result.exit_code, result.stderr) == (0, "")
        return [rt.read_message(file) for file in files.values()]

    return told


def test_a_cancelled_reroute_takes_the_train_out_of_both_feeds(told):
    changes = [reroute(LATER), cancellation(DAY, "DETOUR")]
    updates, alerts, for_planners = told([], changes[:1], changes)
    assert [u.trip.trip_id for u in rt.trip_updates(updates)] == [DETOUR, TRIP]
    assert [named(alert) for alert in rt.alerts(alerts)] == [[(DETOUR, "")], [(TRIP, "")]]
    assert [u.trip.trip_id for u in rt.trip_updates(for_planners)] == [DETOUR]
    assert for_planners.header.feed_version and not updates.header.HasField("feed_version")


def test_a_trip_that_both_feeds_have_is_told_once(told):
    updates, alerts, _ = told([], [], [cancellation(DAY)])
    assert (len(updates.entity), len(alerts.entity)) == (1, 1)


def test_a_reroute_that_is_issued_again_is_told_by_stops_and_times(told):
    again = reroute("A 08:07, C 08:27/08:28, E 08:47", created="2026-03-01T10:00:00")
    updates, alerts, _ = told([reroute(LATER)], [again], [again])
    (update,), (alert,) = rt.trip_updates(updates), rt.alerts(alerts)
    assert [(s.stop_id[6], s.departure.time) for s in update.stop_time_update] == [
        ("1", rt.instant(f"{DAY} 08:07")),
        ("2", 0),
        ("3", rt.instant(f"{DAY} 08:28")),
        ("4", 0),
        ("5", rt.instant(f"{DAY} 08:47")),
    ]
    assert not any(stop.HasField("stop_sequence") for stop in update.stop_time_update)
    assert named(alert) == [(DETOUR, "CZ90002_train"), (DETOUR, "CZ90004_train")]


def test_a_previous_feed_of_another_period_is_passed_over(feeds, convert, tmp_path):
    old, new = feeds(cancellation(DAY))
    previous = convert(path(days="2026-01-05..2026-01-09")).folder
    options = "--previous", previous, "--today", "2026-06-01", "--alerts", tmp_path / "rt.pb"
    assert "no day in common with NEW" in command("diff", old.folder, new.folder, *options).stderr
    assert len(rt.read_message(tmp_path / "rt.pb").entity) == 1


def test_it_needs_a_file_for_google(tmp_path):
    options = "--previous", tmp_path, "--realtime", tmp_path / "rt.pb"
    result = command("diff", tmp_path, tmp_path, *options)
    assert (result.exit_code, "only the files for Google" in result.stderr) == (2, True)
