"""Which run of the new feed is which run of the old one."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence

from cis2gtfs.compare.diff.runs import Run

# A run that has moved further than this counts as cancelled, and the other as added.
_FURTHEST_MOVE_SECONDS = 8 * 3600
# A run is held against this many on each side of its time, so a busy line costs no more per trip.
_NEIGHBOURS, _NEIGHBOURS_WITH_EQUAL_STATIONS = 16, 2

# How unlike two runs are, or None if they cannot be the same one.
_Distance = tuple[int, ...] | None
_Pair = tuple[Run, Run]


def paired(
    old: Sequence[Run], new: Sequence[Run], numbered: bool
) -> Iterator[tuple[Run | None, Run | None]]:
    """Pair each run with the nearest one of the other feed. Those left over pair with None."""
    if not numbered:
        pairs = list(_with_equal_stations(old, new))
        yield from pairs
        old, new = _left(old, pairs), _left(new, pairs)
    times = {run: run.times() for run in (*old, *new)}
    pairs = _nearest(old, new, lambda a, b: _at_stations(times[a], times[b], numbered), _NEIGHBOURS)
    yield from pairs
    yield from ((run, None) for run in _left(old, pairs))
    yield from ((None, run) for run in _left(new, pairs))


def _with_equal_stations(old: Sequence[Run], new: Sequence[Run]) -> Iterator[_Pair]:
    alike: dict[object, tuple[list[Run], list[Run]]] = {}
    for side, runs in enumerate((old, new)):
        for run in runs:
            alike.setdefault(tuple(run.trips[0].content.stations), ([], []))[side].append(run)
    for before, after in alike.values():
        yield from _nearest(before, after, _between_starts, _NEIGHBOURS_WITH_EQUAL_STATIONS)


def _nearest(
    old: Sequence[Run], new: Sequence[Run], distance: Callable[[Run, Run], _Distance], most: int
) -> list[_Pair]:
    """Pair the nearest runs first. Each is held against `most` runs on either side of its time."""
    starts, candidates = [run.start for run in new], []
    for a, run in enumerate(old):
        middle = bisect_left(starts, run.start)
        for b in range(max(middle - most, 0), min(middle + most, len(new))):
            if (apart := distance(run, new[b])) is not None:
                candidates.append((apart, a, b))
    pairs = []
    taken: set[Run] = set()
    for _, a, b in sorted(candidates):
        if taken.isdisjoint(pair := (old[a], new[b])):
            taken.update(pair)
            pairs.append(pair)
    return pairs


def _left(runs: Sequence[Run], pairs: Sequence[_Pair]) -> list[Run]:
    taken = {run for pair in pairs for run in pair}
    return [run for run in runs if run not in taken]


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
