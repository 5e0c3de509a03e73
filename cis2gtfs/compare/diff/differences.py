"""How two runs of a train differ for passengers."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from enum import StrEnum
from itertools import groupby, pairwise
from typing import NamedTuple

from cis2gtfs.compare.diff.calls import RunCall
from cis2gtfs.model import Mode


class DifferenceKind(StrEnum):
    CANCELLED = "cancelled"
    ADDED = "added"
    CUT_SHORT = "cut_short"
    REPLACED_BY_BUS = "replaced_by_bus"
    STOPS_SKIPPED = "stops_skipped"
    RETIMED = "retimed"
    EXTENDED = "extended"
    STOPS_ADDED = "stops_added"
    TRAIN_AGAIN = "train_again"
    BOARDING_CHANGED = "boarding_changed"
    RENUMBERED = "renumbered"


class Difference(NamedTuple):
    kind: DifferenceKind
    # The stations concerned, in the order of travel.
    stations: tuple[str, ...]
    # For a retimed train, the least and the most seconds by which a time is later.
    seconds: tuple[int, int] = (0, 0)
    # For a renumbered train, its new name. For a section that leads beyond the feed, its far end.
    name: str = ""


def aligned(old: Sequence[str], new: Sequence[str]) -> dict[int, int]:
    """Match the stations that both have in the same order. It maps each old index to the new
    one."""
    if old == new:
        return {index: index for index in range(len(old))}
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return {a + n: b + n for a, b, size in blocks for n in range(size)}


def differences(old: Sequence[RunCall], new: Sequence[RunCall]) -> tuple[Difference, ...]:
    if not (old and new):
        kind = DifferenceKind.CANCELLED if old else DifferenceKind.ADDED
        return (Difference(kind, _stations(old or new)),)
    pairs = aligned(_stations(old), _stations(new))
    back = {b: a for a, b in pairs.items()}
    found = [
        *_lost(old, new, pairs, DifferenceKind.CUT_SHORT, DifferenceKind.STOPS_SKIPPED),
        *_lost(new, old, back, DifferenceKind.EXTENDED, DifferenceKind.STOPS_ADDED),
        *_by_bus(old, new, pairs, DifferenceKind.REPLACED_BY_BUS),
        *_by_bus(new, old, back, DifferenceKind.TRAIN_AGAIN),
    ]
    moved: list[int] = []
    retimed, reruled = [], []
    for before, after in ((old[a], new[b]) for a, b in pairs.items()):
        moves = _changes((before.arrival, after.arrival), (before.departure, after.departure))
        moved += filter(None, moves)
        retimed += [before] * any(moves)
        reruled += [before] * any(
            _changes((before.pickup, after.pickup), (before.dropoff, after.dropoff))
        )
    if moved:
        seconds = min(moved), max(moved)
        found.append(Difference(DifferenceKind.RETIMED, _stations(retimed), seconds))
    if reruled:
        found.append(Difference(DifferenceKind.BOARDING_CHANGED, _stations(reruled)))
    return tuple(sorted(found, key=lambda difference: list(DifferenceKind).index(difference.kind)))


def _changes(*pairs: tuple[int | None, int | None]) -> list[int]:
    return [b - a for a, b in pairs if a is not None and b is not None]


def _stations(calls: Sequence[RunCall]) -> tuple[str, ...]:
    return tuple([call.station for call in calls])


def _stretches(
    calls: Sequence[RunCall], hops: set[int], kind: DifferenceKind
) -> Iterator[Difference]:
    for _, numbered in groupby(enumerate(sorted(hops)), lambda item: item[1] - item[0]):
        stretch = [hop for _, hop in numbered]
        beyond = calls[stretch[-1]].headsign if calls[stretch[-1]].runs_on else ""
        yield Difference(kind, _stations(calls[stretch[0] : stretch[-1] + 2]), name=beyond)


def _lost(
    old: Sequence[RunCall],
    new: Sequence[RunCall],
    pairs: dict[int, int],
    of_hops: DifferenceKind,
    of_stops: DifferenceKind,
) -> Iterator[Difference]:
    """The hops that no vehicle runs any more, and the stops that it passes.

    The way on from the last call to a place beyond the feed counts as a hop.
    """
    served = {a for a, b in pairs.items() if old[a].runs_on and new[b].departure is not None}
    passed: list[RunCall] = []
    for (a, b), (next_a, next_b) in pairwise(pairs.items()):
        if all(call.leaves_by for call in new[b:next_b]):
            served.update(range(a, next_a))
            passed += old[a + 1 : next_a]
    hops = {hop for hop, call in enumerate(old) if call.departure is not None}
    yield from _stretches(old, hops - served, of_hops)
    if passed:
        yield Difference(of_stops, _stations(passed))


def _by_bus(
    old: Sequence[RunCall], new: Sequence[RunCall], pairs: dict[int, int], kind: DifferenceKind
) -> Iterator[Difference]:
    """The new hops by bus where the old way was not."""
    hops = {
        hop
        for (a, b), (next_a, next_b) in pairwise(pairs.items())
        if any(call.leaves_by not in (Mode.BUS, None) for call in old[a:next_a])
        for hop in range(b, next_b)
        if new[hop].leaves_by is Mode.BUS
    }
    return _stretches(new, hops, kind)
