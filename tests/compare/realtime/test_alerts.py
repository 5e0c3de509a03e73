"""What an alert says, and when."""

import re

import pytest

from tests.compare.changes import DAY
from tests.compare.conftest import JUNE, STEADY, reroute
from tests.compare.diff.test_diff import told
from tests.compare.realtime.test_realtime import message_of, texts
from tests.support import realtime as rt
from tests.support.messages import at, calls, cancellation, dates, path
from tests.support.running import command


def said(message):
    return [texts(alert.description_text)["en"] for alert in rt.alerts(message)]


def by_bus(days, at_d="08:40", core="DETOUR"):
    bus = at("C", "08:20/08:25", bus=1), at("D", at_d, bus=1), at("E", "09:00")
    return reroute([*calls("A 08:00, B 08:10/08:11"), *bus], days, core)


def test_the_dates_go_on_to_the_last_day_of_the_change(feeds):
    message = message_of(*feeds(by_bus("2026-06-01..2026-06-25")), "2026-06-03")
    (text,), (alert,) = said(message), rt.alerts(message)
    assert "On 2026-06-03 to 2026-06-25. " in text and "hold on" not in text
    assert len(alert.active_period) == 7


def test_the_times_of_a_bus_are_given_for_their_own_days(feeds):
    changes = by_bus("2026-06-02..2026-06-10"), by_bus("2026-06-11..2026-06-20", "08:41", "LATER")
    (text,) = said(message_of(*feeds(*changes)))
    assert "On 2026-06-02 to 2026-06-20. " in text and "The bus calls at C 08:25" in text
    assert text.endswith("These times hold on 2026-06-02 to 2026-06-10.")


def test_a_train_that_moves_into_the_week_from_the_day_after_it(feeds):
    base = path("A 00:10, B 00:20", JUNE), STEADY
    change = reroute("A 23:50, B 23:59", "2026-06-07", original_days="2026-06-08")
    (update,) = rt.trip_updates(message_of(*feeds(change, base=base)))
    assert update.stop_time_update[0].departure.time == rt.instant("2026-06-07 23:50")


def test_an_alert_is_for_passengers_from_today_and_claims_no_cause(feeds):
    (alert,) = rt.alerts(message_of(*feeds(by_bus(DAY))))
    (announced,), (impact,), (active,) = (
        [(period.start, period.end) for period in periods]
        for periods in (alert.communication_period, alert.impact_period, alert.active_period)
    )
    assert impact == (rt.instant(f"{DAY} 08:00"), rt.instant(f"{DAY} 09:01"))
    assert active == (rt.instant(f"{DAY} 07:00"), impact[1])
    assert announced == (rt.instant("2026-06-01 00:00"), impact[1])
    assert alert.HasField("cause") and alert.cause == alert.UNKNOWN_CAUSE


def linked_bus(points, days):
    return path(points, days, "BUS", number=98315, bus=1, line=1)


ON_A_LINE = path("A 08:00, B 08:10/08:11, C 08:20/08:21, D 08:30/08:31, E 08:40", JUNE, line=1)


def test_a_linked_bus_with_a_number_of_its_own_replaces_the_train(feeds):
    cut = reroute("A 08:00, B 08:10/08:11, C 08:20", "2026-06-02..2026-06-04", line=1)
    bus = linked_bus("C 08:21, D 08:35, E 08:50", "2026-06-02..2026-06-03")
    both = feeds(cut, bus, base=(ON_A_LINE, STEADY))
    assert [entry[1:] for entry in told(*both) if entry[0] == "Os 5001"] == [
        ("replaced by a bus C – E; retimed, 4 to 10 min later", "2026-06-02, 2026-06-03"),
        ("cut short, not running C – E", "2026-06-04"),
    ]
    with_bus, without = (text for text in said(message_of(*both)) if "Os 5001" in text)
    assert "The bus calls at C 08:21, D 08:35, E 08:50. At C, the bus waits for" in with_bus
    assert "bus" not in without


def test_a_linked_bus_that_brings_passengers_to_the_train(feeds):
    cut = reroute("C 08:21, D 08:30/08:31, E 08:40", line=1)
    both = feeds(cut, linked_bus("A 07:50, C 08:20", DAY), base=(ON_A_LINE, STEADY))
    (text,) = (text for text in said(message_of(*both)) if "Os 5001" in text)
    assert "replaced by a bus A – C" in text and "At C, the train waits for the bus." in text


@pytest.mark.parametrize(
    ("change", "effect"),
    [
        (cancellation(DAY, section="CE"), "REDUCED_SERVICE"),
        (path("B 10:00, C 10:10", DAY, "EXTRA", number=77), "ADDITIONAL_SERVICE"),
        (reroute("A 08:00, C 08:20/08:21, E 08:40"), "MODIFIED_SERVICE"),
    ],
)
def test_the_effect_on_a_train_that_runs_is_never_no_service(feeds, change, effect):
    (alert,) = rt.alerts(message_of(*feeds(change)))
    assert alert.Effect.Name(alert.effect) == effect


def test_many_weeks_are_told_in_a_few_words_in_both_languages(feeds):
    weekdays = [day for day in dates("2026-06-01..2026-06-26") if day.weekday() < 5]
    old, new = feeds(by_bus(weekdays))
    (alert,) = rt.alerts(message_of(old, new))
    text = {
        key: words.replace("\u00a0", " ") for key, words in texts(alert.description_text).items()
    }
    assert "On Mon–Fri from 2026-06-01 to 2026-06-26. " in text["en"]
    assert "po–pá od 1. 6. 2026 do 26. 6. 2026. " in text["cs"]
    assert (
        "On Mon–Fri from 2026-06-01 to 2026-06-26."
        in command("diff", old.folder, new.folder).stdout
    )


def test_a_train_is_named_by_the_destination_that_it_shows(feeds):
    points = [at("B", "08:10"), at("A", "08:20/08:25"), at("Q", "08:30", "")]
    base = path(points, JUNE, destination=("Graz Hbf", "AT99999")), STEADY
    (text,) = said(message_of(*feeds(cancellation(DAY), base=base), kind="--alerts"))
    assert text.startswith("Train Os 5001 (B 08:10 – Graz Hbf): cancelled.")


def test_an_alert_says_who_waits_only_where_a_train_and_a_bus_meet(feeds):
    points = [
        at("A", "08:00", line=1),
        at("B", "08:10/08:11", line=2),
        at("C", "08:20/08:25", bus=1, line=2),
        at("D", "08:35/08:40", line=2),
        at("E", "08:50"),
    ]
    (text,) = said(message_of(*feeds(reroute(points))))
    assert re.findall(r"At (\w), the (\w+) waits", text) == [("C", "bus"), ("D", "train")]


@pytest.mark.parametrize(("arrival", "updates"), [("23:59", 0), ("00:00+1", 1)])
def test_a_train_of_the_day_before_is_told_if_it_reaches_today(feeds, arrival, updates):
    base = path(f"A 23:30, B {arrival}", JUNE), STEADY
    message = message_of(*feeds(cancellation("2026-06-02"), base=base), "2026-06-03")
    assert len(rt.trip_updates(message)) == updates


@pytest.mark.parametrize(("start", "updates"), [("23:59", 1), ("00:00+1", 0)])
def test_the_week_ends_at_midnight(feeds, start, updates):
    base = path(f"A {start}, B 00:10+1", JUNE), STEADY
    assert (
        len(rt.trip_updates(message_of(*feeds(cancellation("2026-06-07"), base=base)))) == updates
    )


def test_a_train_that_left_two_days_ago_and_still_runs_is_told(feeds):
    base = path("A 23:00, B 12:00+1, C 01:00+2", JUNE), STEADY
    (alert,) = rt.alerts(message_of(*feeds(cancellation("2026-06-01"), base=base), DAY, "--alerts"))
    assert alert.communication_period[0].start == rt.instant("2026-06-01 23:00")


def test_the_header_has_the_worst_change_and_the_period_both_forms_of_the_train(feeds):
    (alert,) = rt.alerts(message_of(*feeds(reroute("A 08:05, C 08:25, E 08:35"))))
    assert texts(alert.header_text)["en"] == "Train Os 5001: skips B, D"
    (period,) = alert.impact_period
    assert (period.start, period.end) == (rt.instant(f"{DAY} 08:00"), rt.instant(f"{DAY} 08:41"))


def test_a_change_on_every_day_is_told_by_its_dates(feeds):
    days = "2026-06-01..2026-07-31"
    base = path("A 08:00, B 08:10, C 08:20, D 08:30, E 08:40", days), STEADY
    changes = by_bus("2026-06-01..2026-07-10"), by_bus("2026-07-11..2026-07-31", "08:41", "LATER")
    (text,) = said(message_of(*feeds(*changes, base=base)))
    assert "On 2026-06-01 to 2026-07-31. " in text
    assert text.endswith("These times hold on 2026-06-01 to 2026-07-10.")
