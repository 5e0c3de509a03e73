"""Quick ways to look into the elements of a NeTEx file."""

from collections.abc import Callable
from operator import itemgetter
from typing import Protocol, cast

from cis2gtfs.base.xmlfile import Element

NS = "{http://www.netex.org.uk/netex}"


class Finder(Protocol):
    def __call__(self, *names: str) -> list[Element]:
        """List the elements of one file that have any of these names."""


# A slice is quicker than an iterator.
children = cast(Callable[[Element], list[Element]], itemgetter(slice(None)))


def child(element: Element | None, tag: str) -> Element | None:
    """Find the first child with that tag, several times as quickly as `find` does."""
    tag = NS + tag
    for candidate in () if element is None else children(element):
        if candidate.tag == tag:
            return candidate
    return None


def text_in(element: Element | None, tag: str) -> str:
    return "" if (found := child(element, tag)) is None else found.text or ""


def ref_of(element: Element, tag: str) -> str:
    return "" if (found := child(element, tag)) is None else found.get("ref", "")
