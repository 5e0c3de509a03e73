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


def by_sequence(updates):
    (update,) = rt.trip_updates(updates)
    calls = update.stop_time_update
    assert not any(call.HasField("stop_id") or call.departure.HasField("delay") for call in calls)
    return [(call.stop_sequence, call.departure.time) for call in calls]


def at_times(times):
    return [(n, rt.instant(f"{DAY} {time}")) for n, time in enumerate(times.split(), 1)]


def test_two_forms_with_the_same_stations_are_told_by_sequence_and_time(told):
    """The train calls at B twice."""
    first = reroute("A 08:00, B 08:08, C 08:20, B 08:38, E 08:50")
    again = reroute("A 08:10, B 08:18, C 08:30, B 08:48, E 09:00", created="2026-03-01T10:00:00")
    updates, _, _ = told([first], [again], [again])
    assert by_sequence(updates) == at_times("08:10 08:18 08:30 08:48 09:00")


def test_a_trip_that_ends_at_a_handover_stop_in_one_feed_has_each_call_once(told):
    bus = path("E 08:41, F 08:55", "2026-06-20", "BUS", number=305001, bus=1)
    updates, _, _ = told([], [bus], [bus, reroute(LATER)])
    assert by_sequence(updates) == at_times("08:05 08:16 08:26 08:36 08:45")


def test_two_forms_with_other_stations_get_no_update_and_alerts_close_their_lost_calls(told):
    again = reroute("A 08:07, C 08:27/08:28, E 08:47", created="2026-03-01T10:00:00")
    updates, alerts, _ = told([reroute(LATER)], [again], [again])
    assert rt.trip_updates(updates) == []
    assert list(map(named, rt.alerts(alerts))) == [
        [(DETOUR, "CZ90002_train"), (DETOUR, "CZ90004_train")]
    ]


def test_two_forms_with_other_stations_are_cancelled_if_both_are(told):
    again = reroute("A 08:07, C 08:27/08:28, E 08:47", created="2026-03-01T10:00:00")
    updates, _, _ = told([reroute(LATER)], [again], [again, cancellation(DAY, "DETOUR")])
    (update,) = rt.trip_updates(updates)
    assert update.trip.schedule_relationship == update.trip.CANCELED


def test_after_a_change_of_stop_ids_one_update_fits_both_feeds(convert, write, tmp_path):
    ids = "".join(f"9000{n},U{n}\n" for n in range(1, 6))
    quick = {"format": "gtfs", "validate": False}
    renamed = quick | {"mappings": write(files={"station_details.csv": f"code,stop_id\n{ids}"})}
    previous, old = convert(TRAIN, **quick).folder, convert(TRAIN, **renamed).folder
    new = convert(TRAIN, reroute(LATER.replace("B 08:15/08:16, ", "")), **renamed).folder
    files = "--trip-updates", tmp_path / "t.pb", "--alerts", tmp_path / "a.pb"
    command("diff", old, new, "--previous", previous, "--today", "2026-06-01", *files)
    times = at_times("08:05 08:16 08:26 08:36 08:45")
    assert by_sequence(rt.read_message(tmp_path / "t.pb")) == [times[0], (2, 0), *times[2:]]
    closed = named(rt.alerts(rt.read_message(tmp_path / "a.pb"))[0])
    assert closed == [(TRIP, "U2_train"), (TRIP, "CZ90002_train")]


def test_a_previous_feed_of_another_period_is_passed_over(feeds, convert, tmp_path):
    old, new = feeds(cancellation(DAY))
    previous = convert(path(days="2026-01-05..2026-01-09")).folder
    options = "--previous", previous, "--today", "2026-06-01", "--alerts", tmp_path / "rt.pb"
    assert "no day in common with NEW" in command("diff", old.folder, new.folder, *options).stderr
    assert len(rt.read_message(tmp_path / "rt.pb").entity) == 1


def test_a_damaged_previous_feed_is_only_a_warning(feeds, tmp_path):
    old, new = feeds(cancellation(DAY))
    (previous := tmp_path / "gtfs.zip.previous").touch()
    files = "--realtime", tmp_path / "c.pb", "--trip-updates", tmp_path / "t.pb"
    run = command("diff", old.folder, new.folder, "--previous", previous, "--today", DAY, *files)
    assert (run.exit_code, "serve OLD alone" in run.stderr) == (0, True)
    for file in files[1::2]:
        assert [u.trip.trip_id for u in rt.trip_updates(rt.read_message(file))] == [TRIP]


def test_it_needs_a_file_for_google(tmp_path):
    options = "--previous", tmp_path, "--realtime", tmp_path / "rt.pb"
    result = command("diff", tmp_path, tmp_path, *options)
    assert (result.exit_code, "only the files for Google" in result.stderr) == (2, True)


def test_calls_named_by_sequence_arrive_on_time_and_never_at_the_same_second(told):
    first = reroute("A 08:00, B 08:10, E 08:30")
    again = reroute("A 08:05, B 08:05/08:07, E 08:30/08:30", created="2026-03-01T10:00:00")
    (update,) = rt.trip_updates(told([first], [again], [again])[0])
    start = rt.instant(f"{DAY} 08:05")
    assert [call.arrival.time - start for call in update.stop_time_update] == [0, 1, 1500]


@pytest.fixture
def first_update(tmp_path):
    def first_update(previous, old, new):
        options = "--previous", previous, "--today", DAY, "--trip-updates", tmp_path / "t.pb"
        said = command("diff", old, new, *options).stderr
        return rt.trip_updates(rt.read_message(tmp_path / "t.pb"))[0], said

    return first_update


@pytest.mark.parametrize(("route", "named"), [("1", "1"), ("2", "")])
def test_a_trip_names_its_route_only_if_both_feeds_have_it_there(
    foreign, first_update, route, named
):
    trip, trips = ("1", "7", "A 08:00, B 08:10"), "trip_id,route_id,service_id,trip_short_name"
    routes = "route_id,route_type\n1,3\n2,3"
    previous = foreign(trip, trips=f"{trips}\n1-7,{route},all,7", routes=routes)
    update, _ = first_update(previous, foreign(trip), foreign(("1", "7", "A 08:05, B 08:15")))
    assert update.trip.route_id == named


def test_two_forms_get_the_newer_ones_update_with_each_delay_as_a_time(foreign, first_update):
    """The hop to B takes no time, so the update of OLD alone would give B only a delay."""
    ways = "A 07:00, B 07:10, C 07:20", "A 08:00, B 08:01, C 08:20", "A 08:05, B 08:05, C 08:25"
    update, _ = first_update(*(foreign(("1", "7", way)) for way in ways))
    start = rt.instant(f"{DAY} 08:05")
    assert [stop.arrival.time - start for stop in update.stop_time_update] == [0, 1, 1200]


def test_what_the_previous_feed_lacks_is_a_warning_too(foreign, first_update):
    old, new = (foreign(("1", "7", f"A 08:0{n}, B 08:10")) for n in (0, 1))
    previous = foreign(("1", "7", "A 08:00, B 08:10"), ("1", "8", "A 09:00, B "))
    assert "they are left out: 1-8." in first_update(previous, old, new)[1]
