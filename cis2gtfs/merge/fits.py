"""How well a trip of another feed fits each of our trains that calls at its places."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cis2gtfs.base.days import DAY, Days
from cis2gtfs.merge.trains import Train
from cis2gtfs.merge.trips import Trip

# Times that differ by up to this are about the same. Abroad, two feeds differ by a few minutes.
CLOSE_SECONDS = 5 * 60
_RETIMED_SECONDS = 15 * 60
# A train that is known by its number may be this far off, as when one feed has it rerouted.
_FURTHEST_SECONDS = 60 * 60

# The seconds between a call and a visit, how near their places are, and the index of each.
_Hit = tuple[int, int, int, int]


@dataclass(frozen=True, eq=False)
class Fit:
    trip: Trip
    train: Train
    # By how many days the train's day follows the trip's service day.
    shift: int
    # The trip's service days on which both run.
    days: Days
    # For each call of the trip at which the train calls too, the index of that visit. Both rise.
    visits: dict[int, int]
    # For each of those calls, the seconds by which the two differ.
    apart: list[int]

    @cached_property
    def calls(self) -> range:
        """The trip's calls from the first that the two share to the last."""
        return range(min(self.visits), max(self.visits) + 1)

    @property
    def visited(self) -> range:
        """The train's visits from the first that the two share to the last."""
        return range(self.visits[self.calls[0]], self.visits[self.calls[-1]] + 1)

    @property
    def same_number(self) -> bool:
        return self.trip.number in self.train.numbers

    @property
    def is_close(self) -> bool:
        """Whether they share two calls at about the same times, and are so at half of all."""
        close = sum(seconds <= CLOSE_SECONDS for seconds in self.apart)
        return close >= 2 and 2 * close >= len(self.apart)

    @property
    def is_retimed(self) -> bool:
        """Whether the train makes the trip's very calls, and is only a little earlier or later."""
        same_calls = len(self.visits) == len(self.trip.calls) == len(self.visited)
        return same_calls and len(self.visits) >= 4 and max(self.apart) <= _RETIMED_SECONDS

    @cached_property
    def rank(self) -> tuple[bool, bool, int]:
        """The best fit has the highest. Each shared call counts, the more the closer its time."""
        points = sum(max(2 * CLOSE_SECONDS - seconds, 1) for seconds in self.apart)
        return self.is_close, self.same_number, points


class Timetable:
    """Our trains by station and time of day, so that a trip is held against few of them."""

    def __init__(self, trains: Iterable[Train], near: Mapping[str, Sequence[str]]) -> None:
        self._near = near
        wanted = {station for stations in near.values() for station in stations}
        self._visits: dict[str, list[tuple[int, int, Train]]] = defaultdict(list)
        for train in trains:
            for index, visit in enumerate(train.visits):
                if visit.station in wanted:
                    # The days before and after serve a call that is close to midnight.
                    times = (visit.departure % DAY + day for day in (-DAY, 0, DAY))
                    self._visits[visit.station] += [(time, index, train) for time in times]
        for visits in self._visits.values():
            visits.sort(key=_time)

    def fits(self, trip: Trip, days: Days) -> Iterator[Fit]:
        """Each train that shares a call with the trip, if it runs on any of those days."""
        hits: dict[tuple[Train, int], list[_Hit]] = defaultdict(list)
        for index, call in enumerate(trip.calls):
            for nearness, station in enumerate(self._near.get(call.stop, ())):
                for at, train in self._around(station, call.arrival, call.departure):
                    visit = train.visits[at]
                    shift = round((call.departure - visit.departure) / DAY)
                    apart = min(
                        abs(call.arrival - visit.arrival - shift * DAY),
                        abs(call.departure - visit.departure - shift * DAY),
                    )
                    hits[train, shift].append((apart, nearness, index, at))
        for (train, shift), found in hits.items():
            if common := days & train.days.shifted(-shift):
                kept = _in_order(found)
                visits = {index: at for _, _, index, at in kept}
                yield Fit(trip, train, shift, common, visits, [apart for apart, *_ in kept])

    def _around(self, station: str, arrival: int, departure: int) -> list[tuple[int, Train]]:
        visits, midnight = self._visits.get(station, []), departure - departure % DAY
        first = bisect_left(visits, arrival - midnight - _FURTHEST_SECONDS, key=_time)
        end = bisect_right(visits, departure - midnight + _FURTHEST_SECONDS, key=_time)
        return [(at, train) for _, at, train in visits[first:end]]


def _time(visit: tuple[int, int, Train]) -> int:
    return visit[0]


def _in_order(hits: Iterable[_Hit]) -> list[_Hit]:
    """Take the best hit first, and then each that both vehicles reach in the same order."""
    kept: list[_Hit] = []
    for hit in sorted(hits):
        index, at = hit[2:]
        if all((index - other[2]) * (at - other[3]) > 0 for other in kept):
            kept.append(hit)
    return sorted(kept, key=lambda hit: hit[2])
