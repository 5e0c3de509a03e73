"""Within a route, trips that run the same way share a direction. Odd numbers lean to 0."""

from collections.abc import Mapping
from itertools import pairwise

from cis2gtfs.model import Shape

_Step = tuple[str, str]


def directions(odd_lead: Mapping[Shape, int]) -> dict[Shape, int]:
    """Give each shape of one route a direction.

    `odd_lead` has, for each shape, its odd-numbered trips less its even-numbered ones.
    """
    waiting = {
        shape: _steps(shape) for shape in sorted(odd_lead, key=lambda s: (-s.metres[-1], s.id))
    }
    result: dict[Shape, int] = {}
    while waiting:
        senses = _connected(waiting)
        lead = sum(sense * odd_lead[shape] for shape, sense in senses.items())
        if not lead:
            points = next(iter(senses)).points
            lead = 1 if points[0] <= points[-1] else -1
        result |= {shape: int(sense * lead < 0) for shape, sense in senses.items()}
    return result


def _steps(shape: Shape) -> tuple[set[_Step], set[_Step]]:
    """Pairs of points in the order of travel, and reversed."""
    points = shape.locations
    steps = {*pairwise(points), (points[0], points[-1])}
    return steps, {(b, a) for a, b in steps}


def _connected(waiting: dict[Shape, tuple[set[_Step], set[_Step]]]) -> dict[Shape, int]:
    """Takes the first shape and all that share track with it: 1 if they run its way, else -1."""
    first = next(iter(waiting))
    senses = {first: 1}
    known = waiting.pop(first)[0]
    grown = True
    while grown:
        grown = False
        for shape, (along, against) in list(waiting.items()):
            if vote := len(along & known) - len(against & known):
                senses[shape] = 1 if vote > 0 else -1
                forward = along if vote > 0 else against
                known |= {(a, b) for a, b in forward - known if (b, a) not in known}
                del waiting[shape]
                grown = True
    return senses
