"""Things in the order of their dependencies."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter


def topological(before: Mapping[str, Iterable[str]]) -> list[str]:
    """Order the keys so that each comes after those that it lists.

    A key that lies on a cycle, or depends on one, is left out.
    """
    sorter = TopologicalSorter(before)
    with suppress(CycleError):
        sorter.prepare()
    order: list[str] = []
    while ready := sorter.get_ready():
        order += ready
        sorter.done(*ready)
    return order
