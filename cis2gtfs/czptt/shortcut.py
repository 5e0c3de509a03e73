"""A faster way to the same message, for those laid out as Správa železnic writes them.

A message is cut into fragments that tile it without a gap. What differs in every message, its
identifiers and its time, must match a strict pattern. The other fragments repeat from message to
message, and `fragments` reads each distinct one once. Anything unusual, and any fault, is left to
the XML parser.
"""

import re
from datetime import datetime
from itertools import repeat

from lxml import etree

from cis2gtfs.base import limits
from cis2gtfs.czptt import fragments
from cis2gtfs.czptt.fragments import Unusual, before, pattern
from cis2gtfs.czptt.messages import BadMessage, Cancellation, TrainPath
from cis2gtfs.czptt.parse import Identity, make_path
from cis2gtfs.czptt.points import Columns

_LARGEST = 1 << 20
_DECLARATION = r'(?:\xef\xbb\xbf)?<\?xml version="1\.0"(?: encoding="(?i:utf-8)")?\?>'
_PREFIXES = (
    r'(?: xmlns:xsd="http://www\.w3\.org/2001/XMLSchema"'
    r' xmlns:xsi="http://www\.w3\.org/2001/XMLSchema-instance")?'
)
_TIME = r"(20\d\d-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?)"


def _identifier(kind: str, tag: str = "PlannedTransportIdentifiers") -> str:
    """Make the pattern for an identifier whose parts need no padding or cleaning."""
    return (
        rf"<{tag}>~<ObjectType>{kind}</ObjectType>~<Company>(\d{{4}})</Company>"
        r"~<Core>([\w*-]+)</Core>~<Variant>(\d\d)</Variant>"
        rf"~<TimetableYear>(\d{{4}})</TimetableYear>~</{tag}>"
    )


_OWN = f"{_identifier('PA')}~{_identifier('TR')}"
_PATH = pattern(
    f"{_DECLARATION}~<CZPTTCISMessage{_PREFIXES}>~<Identifiers>~{_OWN}"
    f"(?:~{_identifier('PA', 'RelatedPlannedTransportIdentifiers')})?~</Identifiers>"
    f"~<CZPTTCreation>{_TIME}</CZPTTCreation>"
)
_CANCELLATION = pattern(
    f"{_DECLARATION}~<CZCanceledPTTMessage{_PREFIXES}>~{_OWN}"
    f"~<CZPTTCancelation>{_TIME}</CZPTTCancelation>"
)
_OPEN, _CLOSE = b"<CZPTTLocation>", b"</CZPTTLocation>"


def read_quickly(data: bytes, file: str) -> TrainPath | Cancellation | None:
    """The message exactly as the ordinary way reads it, or None."""
    try:
        if len(data) > _LARGEST:
            return None
        if head := _PATH.match(data):
            return _path(head, data, file)
        if head := _CANCELLATION.match(data):
            days = fragments.calendars[before(b"</CZCanceledPTTMessage>", data[head.end() :])]
            return Cancellation(_whole(head, 1), _time(head[9]), days, None, file)
    except (Unusual, BadMessage, UnicodeError, etree.XMLSyntaxError):
        pass
    return None


def _whole(head: re.Match[bytes], group: int) -> str:
    return b"_".join(head.group(group, group + 1, group + 2, group + 3)).decode()


def _time(written: bytes) -> datetime:
    try:
        return datetime.fromisoformat(written.decode())
    except ValueError:
        raise Unusual from None


def _path(head: re.Match[bytes], data: bytes, file: str) -> TrainPath:
    # The pieces are what precedes the first timing, then each timing and what follows it.
    pieces = data.rsplit(b"TimingAtLocation>")
    if not 3 <= len(pieces) <= 2 * limits.POINTS or not len(pieces) % 2:
        raise Unusual
    header, _, first_place = pieces[0][head.end() :].partition(_OPEN)
    last_rest, closed, tail = pieces[-1].rpartition(_CLOSE)
    pieces[-1] = last_rest + closed + _OPEN
    calendar, found, parameters = tail.partition(b"</CZPTTInformation>")
    if not found:
        raise Unusual
    return make_path(
        Identity(_whole(head, 1), _whole(head, 5), (_whole(head, 9),) if head[9] else ()),
        _time(head[13]),
        fragments.calendars[calendar],
        fragments.headers[header],
        _columns(first_place, pieces[1::2], pieces[2::2]),
        fragments.details[before(b"</CZPTTCISMessage>", parameters)],
        file,
    )


def _columns(first_place: bytes, timings: list[bytes], betweens: list[bytes]) -> Columns:
    """Read the points column by column, which keeps the loops out of the interpreter."""
    points, opened, places = zip(*map(bytes.rpartition, betweens, repeat(_OPEN)), strict=True)
    parts = list(map(bytes.split, points, repeat(b"OperationalTrainNumber>"), repeat(2)))
    if not all(opened) or places[-1] or sum(map(len, parts)) < 3 * len(parts):
        raise Unusual
    befores, numbers, afters = zip(*parts, strict=True)
    return (
        list(map(fragments.locations.__getitem__, (first_place, *places[:-1]))),
        list(map(fragments.timings.__getitem__, timings)),
        list(map(fragments.attributes.__getitem__, zip(befores, afters, strict=True))),
        list(map(fragments.numbers.__getitem__, numbers)),
    )
