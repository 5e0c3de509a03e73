"""Days that look alike are compared only once. That must never change what is told of a day."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cis2gtfs.compare.diff import comparison
from cis2gtfs.compare.diff.equal_days import equal_days
from cis2gtfs.compare.reading.feed import read_feed
from tests.compare.conftest import CALENDAR
from tests.support.generated import seeded

# A week around each change of the clocks.
_FIRST_DAYS = date(2026, 3, 25), date(2026, 10, 21)
_MINUTES = 20, 110, 150, 200, 600, 1400, 1435, 1460, 1590, 1650, 3050


def _way(stations, minute, length):
    times = minute, minute + length
    return ", ".join(f"{s} {t // 60}:{t % 60:02}" for s, t in zip(stations, times, strict=True))


def _feed(foreign, chance, first, parts):
    """One train in one or two trips. It may be moved, and the feed may be for fewer days."""
    start, end = first + timedelta(chance.randint(0, 2)), first + timedelta(chance.randint(7, 9))
    trips = [("1", "9", "X 12:00, Y 12:10")]
    for n, (stations, minute, length) in enumerate(parts, 1):
        moved = minute + chance.choice([0, 0, 5, 60, 130])
        trips += [("1", f"{n}00007", _way(stations, moved, length))] * (chance.random() < 0.8)
    feed = foreign(*trips, calendar=f"{CALENDAR}\nall,1,1,1,1,1,1,1,{start:%Y%m%d},{end:%Y%m%d}")
    return read_feed(feed)


def _told(old, new):
    changes = comparison.Comparison(old, new).changes
    return {(day, change.differences) for change in changes for day in change.days}


def _day_by_day(old, new, wanted, *rest):
    for day in wanted:
        only = type(wanted).only(day)
        yield from equal_days(old, new, only, rest[0] & only, *rest[1:])


@seeded(60)
@given(st.randoms(use_true_random=True))
def test_the_same_is_told_as_if_each_day_were_compared_alone(foreign, chance):
    minute, first = chance.choice(_MINUTES), chance.choice(_FIRST_DAYS)
    parts = [("AB", minute, chance.choice([10, 200]))]
    parts += [("BC", (minute + 215) % chance.choice([1440, 9999]), 30)] * chance.randint(0, 1)
    old, new = (_feed(foreign, chance, first, parts) for _ in "12")
    together = _told(old, new)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(comparison, "equal_days", _day_by_day)
        assert together == _told(old, new)
