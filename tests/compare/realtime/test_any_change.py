"""For any timetable and changes, the old feed with the message shows what the new feed shows."""

import re
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.compare.diff.test_diff import diff
from tests.compare.realtime.test_realtime import message_of, texts
from tests.support import realtime as rt
from tests.support.generated import seeded
from tests.support.messages import at, cancellation, dates, path
from tests.test_properties import STARTS, as_messages, timetables, written

pytestmark = pytest.mark.slow

QUICK = {"format": "gtfs", "validate": False}


def steady(first):
    """A train that keeps every station in both feeds. It runs only before and after the rest."""
    points = [at(n, f"12:0{i}") for i, n in enumerate("ABCDEFGH")]
    return path(points, [first - timedelta(4), first + timedelta(14)], "ALL", number=9, line=1)


def as_path(calls, days, core, number, later=0, bus=(), abroad=None, **options):
    points = [
        at(
            name,
            f"{written(minute + later)}/{written(minute + later + 1)}",
            activities,
            line=line,
            bus=name in bus or None,
        )
        for name, minute, line, activities in calls
    ]
    if abroad:
        points.append(at("Q", written(calls[-1][1] + later + 10), ""))
    return path(points, days, core, number=number, destination=abroad and [abroad], **options)


def change_of(chance, calls, day, core, number, abroad):
    """The messages of one lifelike change: moved, cut, with stops skipped or with buses."""
    kept = sorted(chance.sample(calls, chance.randint(2, len(calls))), key=calls.index)
    other_rules = [(*call[:3], chance.choice(["0001", "0001", "0030"])) for call in calls]
    changed = {
        "calls": chance.choice([calls, kept, other_rules]),
        "later": chance.choice([0, chance.randint(-20, 20)]),
        "bus": chance.sample([call[0] for call in calls], chance.choice([0, 0, 1, 2])),
        "abroad": abroad and chance.choice([abroad, "Q", None]),
        "days": [day],
    }
    instead, cut = {"core": f"{core}-{day:%d}", "replaces": core, "number": number}, len(calls) // 2
    return chance.choice(
        [
            [cancellation([day], core)],
            [cancellation(str(day), core, (kept[0][0], kept[1][0]))],
            *[[as_path(**changed, **instead)]] * 2,
            [as_path(**changed, core=f"X{core}-{day:%d}", number=number + 100)],
            [
                as_path(calls[: cut + 1], [day], **instead),
                as_path(calls[cut:], [day], f"B{core}-{day:%d}", number + 900, 2, "ABCDEFGH"),
            ],
        ]
    )


@st.composite
def engineering_works(draw):
    """Today, the trains and their changes. A train may be two linked paths, run abroad, call twice
    at a station, or run seldom."""
    chance = draw(st.randoms(use_true_random=True))
    first = chance.choice(STARTS)
    period = [first + timedelta(n) for n in range(12)]
    trains, changes = [steady(first)], []
    for number in range(10, 10 + chance.randint(1, 4)):
        start, days = chance.choice([10, 100, 600, 1380, 1430]), period[:: chance.choice([1, 1, 4])]
        names = sorted(chance.sample("ABCDEFGH", chance.randint(2, 7)), reverse=number % 2)
        names += names[-2:-1] * (len(names) > 2 and chance.random() < 0.3)
        rules = "0001", "0001", "0001", "0030"
        calls = [
            (name, start + 25 * n, chance.choice([1, 1, 2]), chance.choice(rules))
            for n, name in enumerate(names)
        ]
        parts = [calls]
        if len(calls) > 3 and chance.random() < 0.4:
            parts = [calls[:2], [(calls[1][0], calls[1][1] + 3, *calls[1][2:]), *calls[2:]]]
        for part in parts:
            core = f"P{len(trains)}"
            abroad = "P" if part is parts[-1] and chance.random() < 0.3 else None
            trains.append(as_path(part, days, core, number, abroad=abroad))
            for day in chance.sample(days, chance.randint(0, min(len(days), 5))):
                changes += change_of(chance, part, day, core, number, abroad)
    return first + timedelta(chance.randint(-1, 4)), trains, changes


def assert_shows_the_new_feed(old, new, today):
    message, days = message_of(old, new, today), rt.around(today)
    updated = rt.shown(rt.applied(old.gtfs, message, days), today)
    assert updated == rt.shown(rt.scheduled(new.gtfs, days), today)
    return message


def dates_in(text):
    found = re.search(r"\. On ([-\d, to]+)\.", text)[1]
    return {str(day) for day in dates(found.replace(" to ", "..").replace(",", ""))}


def trips_named(name, feed, day):
    """The trips under that name that may belong to a train which leaves on that day."""
    trips = rt.scheduled(feed.gtfs, [day + timedelta(n) for n in (-1, 0, 1)])
    return sorted(
        trip for (key, _), trip in trips.items() if feed.gtfs.trips[key]["trip_short_name"] == name
    )


@seeded(30)
@given(engineering_works(), st.integers(0, 3), st.integers(0, 9), st.integers(0, 2))
def test_the_updates_alerts_and_windows_are_true(convert, works, age, first, length):
    today, trains, changes = works
    old = convert(*trains, from_date=str(today - timedelta(1 + age)), **QUICK)
    new = convert(*trains, *changes, from_date=str(today - timedelta(1)), **QUICK)
    message, whole = assert_shows_the_new_feed(old, new, today), diff(old, new)["trains"]

    for alert in rt.alerts(message):
        text = texts(alert.description_text)["en"]
        told = dates_in(text)
        (entry, *_) = (
            own
            for own in whole
            if f" {own['train']} ({own['from']} {own['departure']} – {own['to']}): {own['text']}. "
            in text
            and min(told) in own["days"]
        )
        assert told == {day for day in entry["days"] if day >= min(told)}
        for day in map(date.fromisoformat, told):
            assert trips_named(entry["train"], old, day) != trips_named(entry["train"], new, day)

    window = [str(today + timedelta(first + n)) for n in range(length + 1)]
    cut = diff(old, new, "--from", window[0], "--to", window[-1])["trains"]
    part, expected = (
        {(own["train"], own["text"], day) for own in entries for day in own["days"]}
        for entries in (cut, whole)
    )
    assert part == {change for change in expected if change[2] in window}


@seeded(30)
@given(timetables(), st.randoms(use_true_random=True))
def test_any_change_however_wild_gives_the_new_feed(convert, timetable, chance):
    first, messages = min(timetable[0][-1].days), as_messages(*timetable)
    old, new = (
        convert(steady(first), *(m for m in messages if chance.random() < 0.7), **QUICK)
        for _ in "12"
    )
    assert_shows_the_new_feed(old, new, first)
