"""The railway as two feeds show it: which stations lie on a train's way, and what is closed.

A hop is the ride from one call of a train to its next. An express hops over many stations, and the
stopping trains tell which those are.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from cis2gtfs.base.days import NO_DAYS, Days, union
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.reading.feed import Feed
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.model import Mode

# Its two stations, in the order of their ids.
Hop = tuple[str, str]
# A hop costs its length to this power, so that many short hops are cheaper than one long hop.
_POWER = 1.3


class Closed(NamedTuple):
    """Hops that meet each other, and that have lost all their trains on those days."""

    hops: frozenset[Hop]
    days: Days


def hops_of(stations: Iterable[str]) -> list[Hop]:
    return [(a, b) if a < b else (b, a) for a, b in pairwise(stations) if a != b]


class Network:
    def __init__(self, comparison: Comparison) -> None:
        sides = (comparison.new, comparison.new_stations), (comparison.old, comparison.old_stations)
        self._new, self._old = (_days_by_hop(*side) for side in sides)
        self.positions = {
            stations[key]: position
            for feed, stations in sides
            for key, stop in feed.stops.items()
            if (position := feed.stops[stop.station].position)
        }
        self._next: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for a, b in self._old.keys() | self._new.keys():
            self._next[a].append((b, self._cost(a, b)))
            self._next[b].append((a, self._cost(a, b)))
        self._between = cache(self._cheapest_way)
        self.way = cache(self._way)

    def _way(self, calls: Sequence[str]) -> tuple[str, ...]:
        """Those stations, together with the ones that a train passes between them."""
        return (calls[0], *(s for a, b in pairwise(calls) for s in self._between(a, b)))

    def closed(self, days: Days) -> list[Closed]:
        """Each closed section, with the days on which exactly that section is closed."""
        lost: dict[Hop, Days] = defaultdict(Days)
        for hop, before in self._old.items():
            if gone := (before & days) - self._new.get(hop, NO_DAYS):
                # The hop of an express is not closed while other trains run on a part of it.
                parts = hops_of(self.way(hop))
                if gone := gone - union(self._new.get(part, NO_DAYS) for part in parts):
                    for part in parts:
                        lost[part] |= gone
        # Most days have the same closed hops as some other day.
        alike: dict[tuple[Hop, ...], Days] = defaultdict(Days)
        for day in union(lost.values()):
            alike[tuple(hop for hop, gone in lost.items() if day in gone)] |= Days.only(day)
        found: dict[frozenset[Hop], Days] = defaultdict(Days)
        for all_hops, its_days in alike.items():
            for hops in _connected(all_hops):
                found[hops] |= its_days
        return [Closed(*pair) for pair in found.items()]

    def ends(self, hops: Iterable[Hop]) -> Hop:
        """The two loose ends of those hops that are furthest apart."""
        stations = sorted(station for hop in hops for station in hop)
        loose = [station for station in stations if stations.count(station) == 1]
        among = loose if len(loose) > 1 else dict.fromkeys(stations)
        return max(combinations(among, 2), key=lambda pair: self._cost(*pair))

    def _cost(self, a: str, b: str) -> float:
        if a in self.positions and b in self.positions:
            return math.pow(self.positions[a].roughly_to(self.positions[b]), _POWER)
        return math.inf

    def _cheapest_way(self, start: str, end: str) -> tuple[str, ...]:
        """The stations after `start`. No detour is taken that costs more than the direct hop."""
        direct, reached = self._cost(start, end), {start}
        queue: list[tuple[float, tuple[str, ...]]]
        queue = [(cost, (station,)) for station, cost in self._next[start]]
        heapq.heapify(queue)
        while queue and queue[0][0] < direct:
            cost, way = heapq.heappop(queue)
            if way[-1] == end:
                return way
            if way[-1] not in reached:
                reached.add(way[-1])
                for station, more in self._next[way[-1]]:
                    if station not in reached and cost + more < direct:
                        heapq.heappush(queue, (cost + more, (*way, station)))
        return (end,)


def _days_by_hop(feed: Feed, stations: Mapping[str, str]) -> dict[Hop, Days]:
    """The days on which a train makes each hop, in either direction."""
    trains = {row: t.days for row, t in feed.trips.items() if t.route.mode is not Mode.BUS}
    rides = feed.calls.select("trip", "stop", to=pl.col("stop").shift(-1)).filter(
        pl.col("trip") == pl.col("trip").shift(-1), pl.col("trip").is_in(list(trains))
    )
    found: dict[Hop, set[Days]] = defaultdict(set)
    for a, b, rows in rides.group_by("stop", "to").agg("trip").iter_rows():
        for hop in hops_of((stations[a], stations[b])):
            found[hop].update(map(trains.__getitem__, rows))
    return {hop: union(days) for hop, days in found.items()}


def _connected(hops: Iterable[Hop]) -> Iterator[frozenset[Hop]]:
    at: dict[str, list[Hop]] = defaultdict(list)
    for hop in hops:
        for station in hop:
            at[station].append(hop)
    while at:
        _, found = at.popitem()
        for hop in found:
            for station in hop:
                found += at.pop(station, ())
        yield frozenset(found)
