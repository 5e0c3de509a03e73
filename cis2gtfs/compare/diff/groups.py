"""Changes that belong together, because they touch one stretch on overlapping days.

A group starts from a stretch, and that stretch never grows. So a long-distance train cannot chain
two distant closures into one. The stretches are tried in turn: first the sections that have lost
all their trains, and then those on which the most trains change in the worst way.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from cis2gtfs.base.days import Days, union
from cis2gtfs.compare.diff.differences import Difference, DifferenceKind
from cis2gtfs.compare.diff.entries import Entry
from cis2gtfs.compare.diff.network import Hop, Network, hops_of
from cis2gtfs.compare.diff.runs import ChangedRun

# How bad each kind is for passengers. The worst has the lowest rank.
RANKS = {
    DifferenceKind.CANCELLED: 0,
    DifferenceKind.CUT_SHORT: 0,
    DifferenceKind.STOPS_SKIPPED: 0,
    DifferenceKind.REPLACED_BY_BUS: 1,
    DifferenceKind.ADDED: 2,
    DifferenceKind.EXTENDED: 2,
    DifferenceKind.STOPS_ADDED: 2,
    DifferenceKind.TRAIN_AGAIN: 2,
    DifferenceKind.RETIMED: 3,
    DifferenceKind.BOARDING_CHANGED: 4,
    DifferenceKind.RENUMBERED: 4,
}
# In these, the train does not run on a section.
_NO_TRAIN = DifferenceKind.CANCELLED, DifferenceKind.CUT_SHORT, DifferenceKind.REPLACED_BY_BUS
# With fewer trains, a section without service may be no more than the gap that one train leaves.
_FEWEST_OF_A_CLOSURE = 3
# Unless a stretch is closed, a change must touch one in this many of its stations to belong to it.
_ONE_IN = 3


class Member(NamedTuple):
    entry: Entry
    kind: DifferenceKind
    days: Days


class Group(NamedTuple):
    ends: tuple[str, str]
    hops: Collection[Hop]
    members: list[Member]


@dataclass(eq=False)
class _Change:
    """What becomes of a train on one stretch. A train that meets two closures has two."""

    entry: Entry
    kind: DifferenceKind
    stretch: Sequence[str]
    # The stations of the stretch, and any others at which the train changes because of it.
    touched: frozenset[str]
    # Its days that are in no group yet.
    days: Days


def groups(network: Network, entries: Mapping[Entry, list[ChangedRun]], days: Days) -> list[Group]:
    changes = [c for entry, runs in entries.items() for c in _changes(network, entry, runs)]
    waiting = _Waiting(changes)
    found = []
    closed = network.closed(days)
    closed.sort(key=lambda section: (-len(section.hops) * len(section.days), sorted(section.hops)))
    for hops, shut in closed:
        near = waiting.touching({station for hop in hops for station in hop}, 2)
        trains = {c.entry.train for c in near if c.kind in _NO_TRAIN and c.days & shut}
        if len(trains) >= _FEWEST_OF_A_CLOSURE:
            found.append(Group(network.ends(hops), hops, waiting.take(near, shut)))
    alike = Counter((RANKS[change.kind], frozenset(change.stretch)) for change in changes)
    for first in sorted(
        changes,
        key=lambda c: (
            RANKS[c.kind],
            -alike[RANKS[c.kind], frozenset(c.stretch)],
            len(c.stretch),
            -len(c.days),
        ),
    ):
        if first.days:
            stations = set(first.stretch)
            near = waiting.touching(stations, max(2, len(stations) // _ONE_IN))
            ends = first.stretch[0], first.stretch[-1]
            found.append(Group(ends, hops_of(first.stretch), waiting.take(near, first.days)))
    return found


def _changes(network: Network, entry: Entry, runs: list[ChangedRun]) -> Iterator[_Change]:
    days = union(run.days for run in runs)
    sections = [found for found in entry.differences if found.kind in _NO_TRAIN]
    for difference in sections:
        way = network.way(difference.stations)
        yield _Change(entry, difference.kind, way, frozenset(way), days)
    if not sections:
        worst = min(entry.differences, key=lambda difference: RANKS[difference.kind])
        ways = (network.way(_with_approach(found, runs[0])) for found in entry.differences)
        yield _Change(entry, worst.kind, network.way(worst.stations), frozenset(chain(*ways)), days)


def _with_approach(difference: Difference, change: ChangedRun) -> tuple[str, ...]:
    """The cause of a later arrival lies on the way from the call before."""
    if difference.kind is not DifferenceKind.RETIMED:
        return difference.stations
    calls = [station for dated in change.run.trips for station in dated.content.stations]
    return (*calls[: calls.index(difference.stations[0])][-1:], *difference.stations)


class _Waiting:
    """The changes that are not in a group yet, by the stations that they touch."""

    def __init__(self, changes: Sequence[_Change]) -> None:
        self._at: dict[str, dict[_Change, None]] = defaultdict(dict)
        for change in changes:
            for station in change.touched:
                self._at[station][change] = None

    def touching(self, stations: Collection[str], least: int) -> list[_Change]:
        """Those that touch the `least` number of these stations, or all, or nothing else."""
        shared = Counter(chain.from_iterable(self._at[station] for station in sorted(stations)))
        least = min(least, len(stations))
        return [change for change, n in shared.items() if n >= least or n == len(change.touched)]

    def take(self, changes: Sequence[_Change], days: Days) -> list[Member]:
        """Take what changes on those days.

        A change that falls mostly on them comes whole, and its other days then count too. That
        keeps a night train, and a closure's weekends, with the rest.
        """
        days |= union(c.days for c in changes if 2 * len(c.days & days) >= len(c.days))
        members = []
        for change in changes:
            if shared := change.days & days:
                members.append(Member(change.entry, change.kind, shared))
                change.days -= shared
                for station in () if change.days else change.touched:
                    del self._at[station][change]
        return members
