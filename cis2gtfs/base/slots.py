"""The times of a path or a trip are one flat list, which is small and quick to compare.

It has the arrival and then the departure of each point in turn. A *slot* is a place in that list.
For example, `times[slots.departure(2)]` is the departure from the third point, and
`times[slots.arrival(-1)]` is the arrival at the last.
"""


def arrival(point: int) -> int:
    return 2 * point


def departure(point: int) -> int:
    return 2 * point + 1


def point(slot: int) -> int:
    """The point whose arrival or departure stands in that slot."""
    return slot // 2


def ride(first: int, last: int) -> slice:
    """The slots from the departure at one point to the arrival at a later one."""
    return slice(departure(first), arrival(last) + 1)


DEPARTURES = slice(1, None, 2)
