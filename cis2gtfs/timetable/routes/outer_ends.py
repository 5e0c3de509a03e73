"""A route's name from the outer ends of its trains, with branches as KADR writes them.

The ways of all its trains make a tree. Ends are picked one train at a time, the one first that adds
the most rides to the stretch between them. An end that few trains reach is picked only if a train
would otherwise be off the stretch altogether. For example:

    A-B-C-D   daily        "A – D"
    B-C       daily        adds nothing
    B-C-E     daily        "A – C – D / E"
    A-B-F     on one day   adds nothing, as it shares A-B
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, pairwise
from typing import NamedTuple

DASH = " – "
_MOST_PLACES = 5
# An end counts if trains reach it this often in all, or a tenth as often as the busiest end.
_REGULAR_RUNS = 28


class Course(NamedTuple):
    """The places that a train passes in direction 0, abroad too, and those at which it calls."""

    places: tuple[str, ...]
    calls: frozenset[str]


def made_name(courses: Mapping[Course, int], longest: int) -> str:
    """`courses` has the number of runs of each."""
    tree, runs_to = _Tree(courses), Counter[str]()
    for course, runs in courses.items():
        runs_to.update(dict.fromkeys(_ends(course), runs))
    least = min(_REGULAR_RUNS, max(runs_to.values()) / 10)

    def worth(ends: frozenset[str]) -> tuple[int, int]:
        """The runs that share two calls with the stretch, and the rides on it."""
        stretch = tree.stretch(ends)
        places = {place for step in stretch for place in step}
        on_it = sum(runs for course, runs in courses.items() if len(course.calls & places) > 1)
        return on_it, sum(tree.rides[step] for step in stretch)

    chosen, all_ends = frozenset[str](), {_ends(course) for course in courses}
    regular = {frozenset(end for end in ends if runs_to[end] >= least) for ends in all_ends}
    # A rare end must bring a train onto the stretch, so only the first part of its worth counts.
    for options, parts in (regular, 2), (all_ends, 1):
        while fitting := [
            ends
            for ends in {tree.outer(chosen | option) for option in options}
            if worth(ends)[:parts] > worth(chosen)[:parts]
            if len(ends) <= _MOST_PLACES and len(DASH.join(ends)) <= longest
        ]:
            chosen = max(fitting, key=lambda ends: (worth(ends), sorted(ends)))
    if not chosen:
        usual = max(courses, key=lambda course: (courses[course], course.places))
        return DASH.join((usual.places[0], usual.places[-1]))[:longest]
    return _written(chosen, tree, courses, longest)


def _ends(course: Course) -> frozenset[str]:
    return frozenset((course.places[0], course.places[-1]))


def _written(
    ends: frozenset[str], tree: "_Tree", courses: Mapping[Course, int], longest: int
) -> str:
    """The ends at which direction 0 starts come first, and on each side the busiest."""
    starting, runs_to = Counter[str](), Counter[str]()
    for course, runs in courses.items():
        starting[course.places[0]] += runs
        starting[course.places[-1]] -= runs
        runs_to.update(dict.fromkeys(_ends(course), runs))
    in_order = sorted(ends, key=lambda end: (-starting[end], end))
    middle = min(max(sum(starting[end] > 0 for end in ends), 1), len(ends) - 1)
    first, last = (
        sorted(side, key=lambda end: -runs_to[end])
        for side in (in_order[:middle], in_order[middle:])
    )
    parts = [" / ".join(first), " / ".join(last)]
    if 2 < len(ends) < _MOST_PLACES and 1 in (len(first), len(last)):
        (trunk,), branches = sorted((first, last), key=len)
        called = {place for course in courses for place in course.calls}
        shared = [
            place
            for place in tree.way(trunk, branches[0])[1:]
            if place in called and all(place in tree.way(trunk, end) for end in branches)
        ]
        if shared and len(DASH.join([*parts, shared[-1]])) <= longest:
            parts.insert(1, shared[-1])
    return DASH.join(parts)


class _Tree:
    """The steps between places. Where they form a circle, its least used step is left out."""

    def __init__(self, courses: Mapping[Course, int]) -> None:
        self.rides: Counter[frozenset[str]] = Counter()
        for course, runs in courses.items():
            self.rides.update(dict.fromkeys(map(frozenset, pairwise(course.places)), runs))
        self._next: dict[str, list[str]] = {p: [] for course in courses for p in course.places}
        groups = {place: {place} for place in self._next}
        for a, b in sorted(map(sorted, self.rides), key=lambda s: (-self.rides[frozenset(s)], s)):
            if groups[a] is not groups[b]:
                self._next[a].append(b)
                self._next[b].append(a)
                small, large = sorted((groups[a], groups[b]), key=len)
                large |= small
                groups.update(dict.fromkeys(small, large))
        self._ways: dict[tuple[str, str], list[str]] = {}

    def way(self, start: str, end: str) -> list[str]:
        """The places from one to the other. It is empty if no train joins them."""
        if (start, end) not in self._ways:
            towards_end, reached = {end: end}, [end]
            for place in reached:
                new = [other for other in self._next[place] if other not in towards_end]
                towards_end.update(dict.fromkeys(new, place))
                reached += new
            way = [start] * (start in towards_end)
            while way and way[-1] != end:
                way.append(towards_end[way[-1]])
            self._ways[start, end] = way
        return self._ways[start, end]

    def _ways_between(self, ends: Iterable[str]) -> Iterator[list[str]]:
        return (self.way(*pair) for pair in combinations(sorted(ends), 2))

    def stretch(self, ends: frozenset[str]) -> set[frozenset[str]]:
        return {frozenset(step) for way in self._ways_between(ends) for step in pairwise(way)}

    def outer(self, ends: frozenset[str]) -> frozenset[str]:
        """Those of the ends that lie on no way between two others."""
        return ends.difference(*(way[1:-1] for way in self._ways_between(ends)))
