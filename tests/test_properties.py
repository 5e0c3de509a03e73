"""Generated paths, cancellations and reroutes against a naive day-by-day model."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cis2gtfs.store import reading
from tests.support.feeds import seconds
from tests.support.generated import mutations, seeded
from tests.support.messages import (
    CODES,
    WEEK,
    at,
    cancellation,
    note,
    note_calendar,
    path,
    system,
    text_note,
)

pytestmark = pytest.mark.slow

# Around both nights when the clocks change, and an ordinary week.
STARTS = [date(2026, 3, 26), date(2026, 10, 22), date(2026, 6, 1)]
SPRING = date(2026, 3, 29)
# An activity's pickup and drop-off type; None is no call.
RULES = {"0001": (0, 0), "0028": (0, 1), "0029": (1, 0), "0030": (3, 3), "0002": None, "": None}


@dataclass
class Point:
    name: str
    arrival: int
    departure: int
    activity: str
    empty: bool
    bus: bool
    line: int | None


@dataclass
class Train:
    core: str
    points: list
    days: set
    replaces: str | None = None
    original_days: set | None = None


def written(minutes):
    days, minute = divmod(minutes, 1440)
    return f"{minute // 60:02}:{minute % 60:02}{days:+}"


def as_message(train):
    points = [
        at(
            p.name,
            f"{written(p.arrival)}/{written(p.departure)}",
            p.activity,
            traffic="C4" if p.empty else "11",
            bus=1 if p.bus else None,
            line=p.line,
        )
        for p in train.points
    ]
    return path(
        points, train.days, train.core, replaces=train.replaces, original_days=train.original_days
    )


@st.composite
def timetables(draw):
    """Trains, and cancellations as (core, days, section). One train is beyond all changes."""
    chance = draw(st.randoms(use_true_random=True))
    first = chance.choice(STARTS)

    def some_days(most=7):
        return {first + timedelta(n) for n in chance.sample(range(7), chance.randint(1, most))}

    def points():
        clock = chance.choice([-40, 20, 100, 600, 1400]) + chance.randrange(30)
        found, bus = [], False
        for name in sorted(chance.sample("ABCDEFGH", chance.randint(2, 7))):
            wait, bus = chance.choice([0, 1, 5]), bus ^ (chance.random() < 0.15)
            activity = chance.choice(["0001"] * 6 + list(RULES))
            empty, line = chance.random() < 0.08, chance.choice([None, 1, 1, 1, 2])
            found.append(Point(name, clock, clock + wait, activity, empty, bus, line))
            clock += wait + chance.choice([10, 25, 70])
        return found

    trains, cancellations = [], []
    for number in range(chance.randint(1, 6)):
        twin = trains and chance.random() < 0.2
        train = Train(f"PATH{number}", trains[-1].points if twin else points(), some_days())
        if trains and chance.random() < 0.4:
            train.replaces = chance.choice([t.core for t in trains] + ["ABSENT"])
            train.original_days = some_days(3)
        trains.append(train)
    for train in chance.choices(trains, k=chance.randint(0, 5)):
        section = sorted(chance.sample([p.name for p in train.points], 2))
        partial = chance.random() < 0.5
        cancellations.append((train.core, some_days(1 if partial else 3), partial and section))
    steady = [Point(n, m, m, "0001", False, False, None) for n, m in (("A", 720), ("B", 730))]
    return [*trains, Train("STEADY", steady, {first})], cancellations


def as_messages(trains, cancellations):
    return [as_message(train) for train in trains] + [
        cancellation(str(min(days)), core, section) if section else cancellation(days, core)
        for core, days, section in cancellations
    ]


def by_bus(train, a, b):
    return any(p.bus for p in train.points if a.name <= p.name < b.name)


def naive_calls(train):
    """The points with a calling activity, and those where passengers must change vehicles."""
    first, *_, last = train.points
    ends = (first, first), (last, train.points[-2])
    by_bus_there = [end for end, leaving in ends if leaving.bus and not leaving.empty]
    calls = [point for point in train.points if RULES[point.activity] or point in by_bus_there]
    for a, b in pairwise(calls[:]):
        changes = [
            p
            for before, p in pairwise(train.points)
            if a.name < p.name < b.name
            and (p.empty or p.bus, p.empty) != (before.empty or before.bus, before.empty)
            and (p.activity or p.arrival < p.departure)
        ]
        for point, onward in pairwise([*changes, b]):
            public = not any(p.empty for p in train.points if a.name <= p.name < onward.name)
            if public and by_bus(train, a, point) != by_bus(train, point, onward):
                calls.append(a := point)
    return sorted(calls, key=lambda point: point.name)


def naive_hops(trains, cancellations):
    hops = set()
    for train in trains:
        calls = naive_calls(train)
        for day in train.days:
            closed = [s for core, days, s in cancellations if core == train.core and day in days]
            replaced = any(t.replaces == train.core and day in t.original_days for t in trains)
            if replaced or not all(closed):
                continue
            modes = [
                None
                if any(p.empty for p in train.points if a.name <= p.name < b.name)
                or any(a.name < end and start < b.name for start, end in closed)
                else "bus"
                if by_bus(train, a, b)
                else "rail"
                for a, b in pairwise(calls)
            ]
            for n, (a, b) in enumerate(pairwise(calls)):
                before, mode, after = [None, *modes, None][n : n + 3]
                if not mode:
                    continue
                midnight = datetime.combine(day, time())
                times = (midnight + timedelta(minutes=m) for m in (a.departure, b.arrival))
                pickup, dropoff = (RULES[p.activity] or (0, 0) for p in (a, b))
                # Passengers may always board where a vehicle starts, and alight where it ends.
                boards = 0 if pickup[0] == 1 and before != mode else pickup[0]
                alights = 0 if dropoff[1] == 1 and after != mode else dropoff[1]
                rules = mode, boards, alights
                hops.add((CODES[a.name], CODES[b.name], *times, *rules))
    return hops


def dated(hops, first):
    found = set()
    for day in (first + timedelta(n) for n in range(-9, 10)):
        for hop in hops.on(day):
            times = (datetime.combine(day, time()) + timedelta(0, s) for s in (hop[1], hop[3]))
            found.add((hop.start, hop.end, *times, *hop[4:]))
    assert len(found) == hops.total
    return found


def past_the_missing_hour(moment):
    missing = (moment.date(), moment.hour) == (SPRING, 2)
    return moment.replace(hour=3, minute=0) if missing else moment


@seeded(100)
@given(timetables())
def test_the_feeds_hold_the_naive_hops_and_times_never_go_back(convert, timetable):
    expected = naive_hops(*timetable)
    result = convert(*as_messages(*timetable))
    first = min(timetable[0][-1].days)
    assert dated(result.netex.hops, first) == expected
    assert dated(result.gtfs.hops, first) == {
        (*hop[:2], *map(past_the_missing_hour, hop[2:4]), *hop[4:]) for hop in expected
    }
    for calls in result.gtfs.calls.values():
        times = [seconds(call[f"{e}_time"]) for call in calls for e in ("arrival", "departure")]
        assert times == sorted(times)
        assert times[0] >= 0


@seeded(15)
@given(timetables(), st.randoms())
def test_order_and_jobs_change_no_byte(convert, timetable, chance):
    messages = as_messages(*timetable)
    expected = convert(*messages, validate=False).feeds
    chance.shuffle(messages)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "_BATCH_BYTES", 1)  # Small inputs are otherwise read in one piece.
        assert convert(*messages, validate=False, jobs=3).feeds == expected


_MARKS = [note(17, calendar="1"), *note_calendar(1, WEEK), system(10), text_note("Pozor")]
_POINTS = [at("A", "23:50", track="1"), at("B", "00:10+1/00:11+1", bus=1), at("C", "00:20+1")]
SAMPLES = [
    path(_POINTS, WEEK, "OTHER", line=1, name="Šohaj", destination=("Q",), parameters=_MARKS),
    path(days="2026-06-02", core="DETOUR", replaces="PATH1"),
    cancellation("2026-06-02..2026-06-03"),
    cancellation("2026-06-02", section=("A", "B")),
]


@seeded(150)
@given(st.sampled_from(SAMPLES).flatmap(lambda sample: mutations(sample.encode())))
def test_a_mutated_message_never_stops_the_run(convert, message):
    result = convert(path(days=WEEK), message, max_unplaced_percent=100)
    assert result.report["verdict"] != "failed"
    assert result.trips


@seeded(30)
@given(timetables(), st.integers(0, 6))
def test_a_window_only_leaves_out_days(convert, timetable, length):
    messages, first = as_messages(*timetable), min(timetable[0][-1].days)
    options = {"format": "gtfs", "validate": False}
    whole = convert(*messages, **options).gtfs
    part = convert(*messages, from_date=first, to_date=first + timedelta(length), **options).gtfs
    assert part.routes.items() <= whole.routes.items()
    for key, trip in part.trips.items():
        same = "route_id", "direction_id", "shape_id", "trip_short_name"
        assert [trip[name] for name in same] == [whole.trips[key][name] for name in same]
        assert set(part.days(trip)) <= set(whole.days(whole.trips[key]))
    assert set(part.on(str(first + timedelta(length)))) <= set(
        whole.on(str(first + timedelta(length)))
    )
