"""Which run of the new feed is which run of the old one."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from cis2gtfs.compare.diff.runs import Run

# A run that has moved further than this counts as cancelled, and the other as added.
_FURTHEST_MOVE_SECONDS = 8 * 3600
# A run is held against this many on each side of its time, so a busy line costs no more per trip.
_NEIGHBOURS, _NEIGHBOURS_WITH_EQUAL_STATIONS = 16, 2

# How unlike two runs are, or None if they cannot be the same one.
_Distance = tuple[int, ...] | None


def paired(
    old: Sequence[Run], new: Sequence[Run], numbered: bool
) -> Iterator[tuple[Run | None, Run | None]]:
    """Pair each run with the nearest one of the other feed. Those left over pair with None."""
    taken: set[Run] = set()

    def nearest(
        before: Sequence[Run],
        after: Sequence[Run],
        distance: Callable[[Run, Run], _Distance],
        most: int,
    ) -> Iterator[tuple[Run, Run]]:
        before, after = ([run for run in side if run not in taken] for side in (before, after))
        starts, candidates = [run.start for run in after], []
        for a, run in enumerate(before):
            middle = bisect_left(starts, run.start)
            for b in range(max(middle - most, 0), min(middle + most, len(after))):
                if (apart := distance(run, after[b])) is not None:
                    candidates.append((apart, a, b))
        for _, a, b in sorted(candidates):
            if taken.isdisjoint(pair := (before[a], after[b])):
                taken.update(pair)
                yield pair

    if not numbered:
        alike: dict[object, tuple[list[Run], list[Run]]] = {}
        for side, runs in enumerate((old, new)):
            for run in runs:
                alike.setdefault(tuple(run.trips[0].content.stations), ([], []))[side].append(run)
        for before, after in alike.values():
            yield from nearest(before, after, _between_starts, _NEIGHBOURS_WITH_EQUAL_STATIONS)
    times = cache(Run.times)
    yield from nearest(
        old, new, lambda a, b: _at_stations(times(a), times(b), numbered), _NEIGHBOURS
    )
    yield from ((run, None) for run in old if run not in taken)
    yield from ((None, run) for run in new if run not in taken)


def _between_starts(old: Run, new: Run) -> _Distance:
    moved = abs(new.start - old.start)
    return (moved,) if moved <= _FURTHEST_MOVE_SECONDS else None


def _at_stations(old: dict[str, int], new: dict[str, int], numbered: bool) -> _Distance:
    """Measure by the median move at the stations that both runs call at, in the same direction."""
    shared = [station for station in old if station in new]
    if len(shared) < (1 if numbered else 2) or new[shared[0]] > new[shared[-1]]:
        return None
    moves = sorted([abs(new[station] - old[station]) for station in shared])
    moved = moves[len(moves) // 2]
    return (len(shared) < 2, moved, -len(shared)) if moved <= _FURTHEST_MOVE_SECONDS else None
