"""The files of `--trip-updates` and `--alerts`."""

import pytest

from tests.compare.changes import BASE, DAY, KINDS
from tests.compare.conftest import JUNE, STEADY, reroute
from tests.compare.realtime.test_realtime import BUS_BETWEEN, TRIP, message_of, skipped, texts
from tests.support import realtime as rt
from tests.support.messages import path


def files(old, new):
    return [message_of(old, new, kind=kind) for kind in ("--trip-updates", "--alerts")]


def named(alert):
    return [(entity.trip.trip_id, entity.stop_id) for entity in alert.informed_entity]


def test_they_name_only_the_trips_and_days_of_the_old_feed(feeds):
    added = path("A 04:00, B 04:10", DAY, "ADDED", number=77)
    old, new = feeds(added, *(one for kind in KINDS.values() for one in kind.changes), base=BASE)
    updates, alerts = files(old, new)
    trips = [update.trip for update in rt.trip_updates(updates)]
    trips += [entity.trip for alert in rt.alerts(alerts) for entity in alert.informed_entity]
    assert {trip.start_date for trip in trips} == {"20260603"}
    assert {trip.trip_id for trip in trips} == old.gtfs.trips.keys() - {"0054_LAST_00_2026_1"}


def test_calls_that_a_train_loses_to_its_bus_get_no_service_and_the_text_tells_the_rest(feeds):
    updates, alerts = files(*feeds(BUS_BETWEEN))
    (update,), (lost, annotation) = rt.trip_updates(updates), rt.alerts(alerts)
    assert skipped(update) == [4, 5]
    assert (lost.effect, annotation.effect) == (lost.NO_SERVICE, lost.MODIFIED_SERVICE)
    assert named(lost) == [(TRIP, "CZ90004_train"), (TRIP, "CZ90005_train")]
    assert named(annotation) == [(TRIP, "")]
    for alert in lost, annotation:
        said = texts(alert.description_text)["en"]
        assert "The bus calls at C 08:25, D 08:45." in said
        assert "cannot show its calls at D 08:50, E 09:00." in said


def test_a_train_that_is_a_bus_all_the_way_has_no_service(feeds):
    kind = KINDS["a bus all the way"]
    (alert,) = rt.alerts(files(*feeds(*kind.changes, base=[BASE[0], kind.base]))[1])
    assert (alert.effect, [stop for _, stop in named(alert)]) == (alert.NO_SERVICE, [""])
    assert "The bus calls at A 12:00, B 12:15, E 12:55." in texts(alert.description_text)["en"]


@pytest.mark.parametrize(("name", "leg"), [("first leg cancelled", 1), ("second leg cancelled", 2)])
def test_a_leg_that_carries_nobody_is_cancelled(feeds, name, leg):
    kind = KINDS[name]
    updates = rt.trip_updates(files(*feeds(*kind.changes, base=[BASE[0], kind.base]))[0])
    cancelled = [u.trip.trip_id for u in updates if u.trip.schedule_relationship == u.trip.CANCELED]
    assert cancelled == [f"0054_TRAIN{kind.hour}_00_2026_{leg}"]


def test_a_stop_at_which_the_train_still_calls_once_keeps_its_service(feeds):
    there_and_back = path("A 08:00, B 08:10, C 08:20, B 08:30, D 08:40", JUNE)
    both = feeds(reroute("A 08:00, B 08:10, C 08:20, D 08:40"), base=(there_and_back, STEADY))
    assert [alert.effect == alert.NO_SERVICE for alert in rt.alerts(files(*both)[1])] == [False]


def test_both_legs_of_a_through_train_stay_around_a_gap(feeds):
    kind = KINDS["a gap across the junction"]
    updates = rt.trip_updates(files(*feeds(*kind.changes, base=[BASE[0], kind.base]))[0])
    assert [(u.trip.trip_id[-1], skipped(u)) for u in updates] == [("1", [3]), ("2", [1])]
