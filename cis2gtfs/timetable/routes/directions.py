"""Within a route, trips that run the same way share a direction. Odd numbers lean to 0.

The longest shape is taken first. Any shape that shares a step with it, or with one that was taken
since, runs either its way or the other way. For example:

    A-B-C-D   40 odd trains                    the first shape
    C-B       30 even trains                   the other way, as it reverses B-C
    C-D-E      2 even trains                   the same way, as it shares C-D

Most odd trains run the first shape's way, so that is direction 0, for the two even trains too.
Shapes that share no step with these form a group of their own.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from cis2gtfs.model import Shape

# Two locations in the order of travel.
_Step = tuple[str, str]


def directions(odd_lead: Mapping[Shape, int], settled: Mapping[Shape, int]) -> dict[Shape, int]:
    """Give each shape of one route a direction. Those that are `settled` keep theirs.

    `odd_lead` has, for each shape, its odd-numbered trips less its even-numbered ones.
    """
    waiting = sorted(odd_lead.keys() - settled.keys(), key=lambda s: (-s.metres[-1], s.id))
    result = dict(settled)
    if settled and waiting:
        in_direction_0 = _sharing_track({shape: not way for shape, way in settled.items()}, waiting)
        result = {shape: 0 if same else 1 for shape, same in in_direction_0.items()}
    while waiting := [shape for shape in waiting if shape not in result]:
        same_way = _sharing_track({waiting[0]: True}, waiting[1:])
        lead = sum(
            odd_lead[shape] if same else -odd_lead[shape] for shape, same in same_way.items()
        )
        # Where the numbers do not decide, direction 0 is northwards.
        first_is_zero = lead > 0 if lead else waiting[0].points[0] <= waiting[0].points[-1]
        for shape, same in same_way.items():
            result[shape] = 0 if same == first_is_zero else 1
    return result


def _sharing_track(known: Mapping[Shape, bool], others: Sequence[Shape]) -> dict[Shape, bool]:
    """The known shapes and all that are connected to them, each with whether it runs along."""
    same_way: dict[Shape, bool] = {}
    along: set[_Step] = set()
    against: set[_Step] = set()

    def take(shape: Shape, steps: set[_Step], runs_along: bool) -> None:
        same_way[shape] = runs_along
        new = (steps if runs_along else _reversed(steps)) - against
        along.update(new)
        against.update(_reversed(new))

    for shape, runs_along in known.items():
        take(shape, _steps(shape), runs_along)
    waiting, grown = {shape: _steps(shape) for shape in others}, True
    while grown:
        grown = False
        for shape, steps in list(waiting.items()):
            if vote := len(steps & along) - len(steps & against):
                take(shape, waiting.pop(shape), vote > 0)
                grown = True
    return same_way


def _steps(shape: Shape) -> set[_Step]:
    """A bus need not list the points that it passes, so the whole way counts as a step too."""
    return {*pairwise(shape.locations), (shape.locations[0], shape.locations[-1])}


def _reversed(steps: Iterable[_Step]) -> set[_Step]:
    return {(end, start) for start, end in steps}
