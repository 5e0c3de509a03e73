"""The fragments that `shortcut` cuts from messages, each distinct one read once.

A fragment goes through the XML parser and the ordinary readers. It is used only if it is
well-formed by itself, has the expected elements, and has no comment, CDATA or instruction that
could hide a tag. The commonest kinds are first tried against a pattern that admits plain text only.
"""

import re
from collections.abc import Callable
from typing import TypeVar

from cis2gtfs.base.days import Days
from cis2gtfs.base.xmlfile import Element, parse_utf8
from cis2gtfs.czptt import elements, parse, points
from cis2gtfs.czptt.calendars import read_days
from cis2gtfs.czptt.elements import Children, canonical, children, inside
from cis2gtfs.czptt.messages import Attributes, Header, Location

K = TypeVar("K", bytes, tuple[bytes, bytes])
V = TypeVar("V")

_MEMO_BYTES = 16 << 20


class Unusual(Exception):
    """The message needs the ordinary way."""


def pattern(text: str) -> re.Pattern[bytes]:
    """A tilde stands for any white space between tags."""
    return re.compile(text.replace("~", r"[ \t\r\n]*+").encode())


def before(last_tag: bytes, fragment: bytes) -> bytes:
    """What precedes the tag, which only white space may follow."""
    content, found, after = fragment.rpartition(last_tag)
    if not found or after.strip(b" \t\r\n"):
        raise Unusual
    return content


def _without_end(end: bytes, fragment: bytes) -> bytes:
    if not fragment.endswith(end):
        raise Unusual
    return fragment.removesuffix(end)


class _Memo(dict[K, V]):
    """A cache that is quicker than `lru_cache`, and whose keys may take only so many bytes."""

    def __init__(self, read: Callable[[K], V]) -> None:
        self._read: Callable[[K], V] = read
        self._bytes = 0

    def __missing__(self, key: K) -> V:
        if self._bytes > _MEMO_BYTES:
            self.clear()
            self._bytes = 0
        value = self[key] = self._read(key)
        self._bytes += 100 + (len(key) if isinstance(key, bytes) else sum(map(len, key)))
        return value


def _parse(fragment: bytes) -> Element:
    if b"<!" in fragment or b"<?" in fragment:
        raise Unusual
    return parse_utf8(b"<x>" + fragment + b"</x>")


def _only(fragment: bytes, *names: str) -> Children:
    found = children(_parse(fragment))
    if not found.keys() <= set(names):
        raise Unusual
    return found


@_Memo
def headers(fragment: bytes) -> Header:
    """Read the part of a message from its creation time to its first location."""
    header = before(b"<CZPTTInformation>", fragment)
    return parse.read_header(inside(_only(header, "CZPTTHeader"), "CZPTTHeader"))


@_Memo
def locations(fragment: bytes) -> Location:
    """Read a location. The fragment ends with the bracket that opens TimingAtLocation."""
    return points.read_location(_only(_without_end(b"<", fragment), *points.LOCATION_ELEMENTS))


_TIMING = (
    r'(?:~<Timing TimingQualifierCode="{}">~<Time>([\d:.+]+)</Time>'
    r"~<Offset>(-?\d)</Offset>~</Timing>)?"
)
_TIMINGS = pattern(
    _TIMING.format("ALA") + _TIMING.format("ALD") + r"(?:~<DwellTime>[\d.]+</DwellTime>)?~</"
)


@_Memo
def timings(fragment: bytes) -> points.Timing | None:
    """Read a point's times. The fragment ends with the `</` that closes TimingAtLocation."""
    if match := _TIMINGS.fullmatch(fragment):
        times = [_seconds[match[n], match[n + 1]] for n in (1, 3) if match[n]]
        return (times[0], times[-1]) if times else None
    return points.read_timing({"TimingAtLocation": [_parse(_without_end(b"</", fragment))]})


@_Memo
def _seconds(time: tuple[bytes, bytes]) -> int:
    return points.seconds(time[0].decode(), time[1].decode())


_NOT_BEFORE_NUMBER = points.LOCATION_ELEMENTS | {
    "TimingAtLocation",
    "OperationalTrainNumber",
    "NetworkSpecificParameter",
}


@_Memo
def _before_number(fragment: bytes) -> Children:
    """Read a point's elements. The fragment ends with the bracket that opens its train number."""
    point = children(_parse(_without_end(b"<", fragment)))
    if point.keys() & _NOT_BEFORE_NUMBER:
        raise Unusual
    return point


@_Memo
def attributes(around_number: tuple[bytes, bytes]) -> Attributes:
    """Read a point's attributes: elements before its train number, and parameters after it."""
    start, end = around_number
    pairs = _parameters(before(b"</CZPTTLocation>", end))
    return points.read_attributes(_before_number[start], pairs)


@_Memo
def numbers(fragment: bytes) -> int:
    if not (digits := _without_end(b"</", fragment)).isdigit():
        raise Unusual
    return points.read_number(digits.decode())


_CALENDAR = pattern(
    r"~<PlannedCalendar>~<BitmapDays>([01]+)</BitmapDays>~<ValidityPeriod>"
    r"~<StartDateTime>([\dT:-]+)</StartDateTime>~<EndDateTime>([\dT:-]+)</EndDateTime>"
    r"~</ValidityPeriod>~</PlannedCalendar>~"
)


@_Memo
def calendars(fragment: bytes) -> Days:
    if match := _CALENDAR.fullmatch(fragment):
        return read_days(match[2].decode(), match[3].decode(), match[1].decode())
    return parse.read_calendar(_only(fragment, "PlannedCalendar"))


_PARAMETER = pattern(
    r"~<NetworkSpecificParameter>~<Name>(\w+)</Name>~<Value>([^<>&\x00-\x1f\xef]*)</Value>~"
)


@_Memo
def _parameter(fragment: bytes) -> tuple[str, str] | None:
    match = _PARAMETER.fullmatch(fragment)
    return (canonical(match[1].decode()), match[2].decode().strip()) if match else None


def _parameters(fragment: bytes) -> list[tuple[str, str]]:
    """Read a run of network-specific parameters. Each is far commoner than the whole run."""
    *pieces, rest = fragment.split(b"</NetworkSpecificParameter>")
    pairs = list(filter(None, map(_parameter.__getitem__, pieces)))
    if len(pairs) < len(pieces) or rest.strip(b" \t\r\n"):
        return elements.parameters(_only(fragment, "NetworkSpecificParameter"))
    return pairs


@_Memo
def details(fragment: bytes) -> parse.Details:
    """Read the parameters of the root."""
    return parse.read_details(_parameters(fragment), set())
