"""The workings that differ between two feeds.

Each trip gets a hash of what passengers see of it. Only the trains whose hashes run on other days
than before are taken out of the columns and compared.
"""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from typing import NamedTuple

import polars as pl

from cis2gtfs.base.days import DAY, NO_DAYS, Days, union
from cis2gtfs.compare.differences import Difference, DifferenceKind, differences
from cis2gtfs.compare.feed import Feed
from cis2gtfs.compare.workings import Dated, Timed, Train, Working, paired, train_of, workings
from cis2gtfs.gtfs.clock import origin


class Alteration(NamedTuple):
    """What became of one train on one day."""

    day: date
    old: Working | None
    new: Working | None
    differences: tuple[Difference, ...]

    @property
    def working(self) -> Working:
        """As the old feed has it, if it does."""
        found = self.old or self.new
        assert found
        return found


class _Look(NamedTuple):
    train: Train
    # From its service day to its departure.
    days_late: int
    mode: str
    calls: int


class Comparison:
    def __init__(self, old: Feed, new: Feed) -> None:
        self.old, self.new = old, new
        # By stop, under the old feed's ids where it has the station.
        self.old_stations = {key: stop.station for key, stop in old.stops.items()}
        self.new_stations = _as_in_old(old, new)
        self.names = {
            stations[key]: feed.stops[stop.station].name
            for feed, stations in ((old, self.old_stations), (new, self.new_stations))
            for key, stop in feed.stops.items()
        }
        self._old_looks = _looks(old, self.old_stations)
        self._new_looks = _looks(new, self.new_stations)
        before, after = _days_by_look(old, self._old_looks), _days_by_look(new, self._new_looks)
        self._differing: dict[Train, Days] = {}
        for look in before.keys() | after.keys():
            if (a := before.get(look, NO_DAYS)) != (b := after.get(look, NO_DAYS)):
                train, days = look.train, (a - b) | (b - a)
                days |= days.shifted(look.days_late)
                self._differing[train] = self._differing.get(train, NO_DAYS) | days

    def alterations(self, days: Days) -> list[Alteration]:
        """Of the workings that leave their first call on those days, in either feed."""
        # A working may begin a day or two before a trip of it, or have moved across midnight.
        around = {
            train: union(map(own.shifted, range(-2, 2)))
            for train, differing in sorted(self._differing.items())
            if (own := differing & days)
        }
        before = _timed(self.old, self.old_stations, self._old_looks, around)
        after = _timed(self.new, self.new_stations, self._new_looks, around)
        found = [
            alteration
            for train, near in around.items()
            for alteration in self._of_train(
                before[train], after[train], near, days, bool(train[0])
            )
        ]
        return sorted(_with_renumbered(found), key=lambda alteration: alteration.working.start)

    def _of_train(
        self, before: list[Timed], after: list[Timed], near: Days, days: Days, numbered: bool
    ) -> Iterator[Alteration]:
        old = workings(_dated(before, near, self.old.zone), numbered)
        new = workings(_dated(after, near, self.new.zone), numbered)
        old, new = _without_equal(old, new)
        known: dict[object, tuple[Difference, ...]] = {}
        for a, b in paired(old, new, numbered):
            both = [working for working in (a, b) if working]
            dates = [self.old.clock(working.start).date() for working in both]
            if day := next((day for day in dates if day in days), None):
                start = both[0].start
                key = tuple((d.timed, d.origin - start) for w in both for d in w.trips)
                if key not in known:
                    known[key] = differences(a.visits() if a else (), b.visits() if b else ())
                if known[key]:
                    yield Alteration(day, a, b, known[key])


def _as_in_old(old: Feed, new: Feed) -> dict[str, str]:
    """A station whose id alone has changed is found by its name."""

    def names(feed: Feed) -> dict[str, str]:
        return {stop.station: feed.stops[stop.station].name for stop in feed.stops.values()}

    before, after = names(old), names(new)
    moved = {name: key for key, name in sorted(before.items()) if after.get(key) != name}
    return {
        key: station
        if before.get(station) == after[station]
        else moved.get(after[station], station)
        for key, (_, station, _) in new.stops.items()
    }


def _looks(feed: Feed, stations: Mapping[str, str]) -> dict[int, _Look]:
    hashed = pl.Series([stations[stop] for stop in feed.stops], dtype=pl.String).hash()
    station = pl.lit(hashed).gather(pl.col("stop").to_physical()).alias("station")
    seen = pl.struct(station, "arrival", "departure", "pickup", "dropoff").hash()
    hashes = feed.calls.select("trip", seen=seen).group_by("trip").agg(pl.col("seen").sum())
    trips = ((feed.trips[row], calls) for row, calls in hashes.iter_rows())
    return {
        t.row: _Look(train_of(t), t.departure // DAY, t.route.mode, calls) for t, calls in trips
    }


def _days_by_look(feed: Feed, looks: Mapping[int, _Look]) -> dict[_Look, Days]:
    found: dict[_Look, Days] = {}
    for row, look in looks.items():
        days = feed.trips[row].days
        found[look] = found[look] | days if look in found else days
    return found


def _timed(
    feed: Feed,
    stations: Mapping[str, str],
    looks: Mapping[int, _Look],
    wanted: Mapping[Train, Days],
) -> dict[Train, list[Timed]]:
    rows = [r for r, trip in feed.trips.items() if wanted.get(looks[r].train, NO_DAYS) & trip.days]
    found: dict[Train, list[Timed]] = {train: [] for train in wanted}
    for row, calls in feed.calls_of(rows).items():
        if len(calls) > 1:
            own = [stations[call.stop] for call in calls]
            found[looks[row].train].append(Timed(feed.trips[row], calls, own, looks[row]))
    return found


def _dated(trips: Collection[Timed], days: Days, zone: str) -> list[Dated]:
    return [Dated(t, day, origin(day, zone)) for t in trips for day in t.trip.days & days]


def _without_equal(old: list[Working], new: list[Working]) -> tuple[list[Working], list[Working]]:
    """A train that is published twice is one train to passengers, so both copies go."""
    before, after = (
        {working: tuple([(d.timed.look, d.origin) for d in working.trips]) for working in side}
        for side in (old, new)
    )
    both = set(before.values()) & set(after.values())
    return [w for w in old if before[w] not in both], [w for w in new if after[w] not in both]


def _with_renumbered(alterations: list[Alteration]) -> Iterator[Alteration]:
    """A train that is cancelled, and added again with the same calls, has only a new number."""
    added = {(a.new.start, a.new.end): a for a in alterations if a.new and not a.old}
    used = set()
    for alteration in (a for a in alterations if a.old):
        old = alteration.working
        twin = None if alteration.new else added.get((old.start, old.end))
        if twin and twin.working.visits() == old.visits():
            used.add(twin.new)
            stations = alteration.differences[0].stations
            renumbered = Difference(DifferenceKind.RENUMBERED, stations, name=twin.working.name)
            alteration = alteration._replace(new=twin.new, differences=(renumbered,))
        yield alteration
    yield from (a for a in alterations if not a.old and a.new not in used)
