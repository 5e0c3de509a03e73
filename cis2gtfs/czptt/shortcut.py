"""A faster way to the same path, for messages laid out as Správa železnic writes them.

Messages repeat a few thousand fragments. A message is cut at its tags, and each distinct
fragment goes through the XML parser and the ordinary readers once. The cut is sound because a
fragment is used only if it is well-formed by itself, has the expected elements, and has no
comment, CDATA or instruction that could hide a tag. Anything else, and any fault, is left to
the ordinary way.
"""

import re
from functools import lru_cache

from lxml import etree

from cis2gtfs.czptt import points
from cis2gtfs.czptt.elements import Children, canonical, children, inside, parameters
from cis2gtfs.czptt.messages import BadMessage, Location, Path, Traits
from cis2gtfs.czptt.parse import PATH_ROOT, read_path
from cis2gtfs.xmlfile import Element, parse_utf8

_LARGEST = 1 << 20
_DECLARATION = re.compile(rb'(?:\xef\xbb\xbf)?<\?xml version="1\.0"(?: encoding="(?i:utf-8)")?\?>')
_OPEN, _CLOSE = b"<CZPTTLocation>", b"</CZPTTLocation>"
_TIMING_OPEN, _TIMING_CLOSE = b"<TimingAtLocation>", b"</TimingAtLocation>"
_NUMBER_OPEN = b"<OperationalTrainNumber>"


class _Unusual(Exception):
    """The message needs the ordinary way."""


def read_quickly(data: bytes, file: str) -> Path | None:
    """The path exactly as the ordinary way reads it, or None."""
    declaration = _DECLARATION.match(data)
    if not declaration or len(data) > _LARGEST:
        return None
    head, *chunks = data.split(_OPEN)
    if not chunks:
        return None
    last, closed, tail = chunks[-1].rpartition(_CLOSE)
    chunks[-1] = last + closed
    locations, timings, traits, numbers = [], [], [], []
    try:
        for chunk in chunks:
            place, _, rest = chunk.partition(_TIMING_OPEN)
            timing, _, rest = rest.partition(_TIMING_CLOSE)
            before, _, rest = rest.partition(_NUMBER_OPEN)
            number, _, after = rest.partition(b"<")
            traits.append(_traits(before, after))
            locations.append(_location(place))
            timings.append(_timing(timing))
            numbers.append(_number(number))
        top = _frame(head[declaration.end() :] + b"<CZPTTLocation/>" + tail)
        return read_path(top, (locations, timings, traits, numbers), parameters(top), file)
    except (_Unusual, BadMessage, etree.XMLSyntaxError):
        return None


def _parse(fragment: bytes) -> Element:
    if b"<!" in fragment or b"<?" in fragment:
        raise _Unusual
    return parse_utf8(fragment)


def _frame(skeleton: bytes) -> Children:
    """The root's children, provided that the locations stood together where they belong."""
    root = _parse(skeleton)
    top = children(root)
    if (
        canonical(root.tag) != PATH_ROOT
        or skeleton.count(b"CZPTTLocation") != 1
        or "CZPTTLocation" not in inside(top, "CZPTTInformation")
    ):
        raise _Unusual
    return top


@lru_cache(maxsize=32768)
def _location(fragment: bytes) -> Location:
    point = children(_parse(b"<x>" + fragment + b"</x>"))
    if not point.keys() <= points.LOCATION_ELEMENTS:
        raise _Unusual
    return points.read_location(point)


@lru_cache(maxsize=65536)
def _timing(fragment: bytes) -> points.Timing | None:
    return points.read_timing(
        {"TimingAtLocation": [_parse(_TIMING_OPEN + fragment + _TIMING_CLOSE)]}
    )


@lru_cache(maxsize=16384)
def _traits(before: bytes, after: bytes) -> Traits:
    fragment = b"<x>" + _OPEN + before + _NUMBER_OPEN + b"<" + after + b"</x>"
    wrapper = _parse(fragment)
    point = children(wrapper[0])
    if (
        len(wrapper) != 1
        or not after.startswith(b"/OperationalTrainNumber>")
        or fragment.count(b"OperationalTrainNumber") != 2
        or "OperationalTrainNumber" not in point
        or "TimingAtLocation" in point
        or point.keys() & points.LOCATION_ELEMENTS
    ):
        raise _Unusual
    return points.read_traits(point)


@lru_cache(maxsize=32768)
def _number(fragment: bytes) -> int:
    if not fragment.isdigit():
        raise _Unusual
    return points.read_number(fragment.decode())
