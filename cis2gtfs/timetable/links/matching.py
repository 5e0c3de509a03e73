"""One train in two paths, and a replacement bus with a path of its own.

Where a journey ends, it goes on as one that starts there: of the same number within an hour, or
between train and bus of the same line within ten minutes. On any day a journey has one link at each
end, by number before line and then by the shorter wait. None leads back the way that it came.

For example, the daily train 801 of line S1 reaches C at 08:20:

    bus 300801   leaves C 08:40 at weekends   linked at weekends, by its number
    bus 777, S1  leaves C 08:25 daily         linked on the other days, by its line
    bus 778, S1  leaves C 08:35 daily         not linked, as it leaves over ten minutes later
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cis2gtfs.base.days import DAY, Days
from cis2gtfs.base.geo import Position
from cis2gtfs.model import NUMBER_MODULUS, Journey, Link, Linked, Trip, stays_seated
from cis2gtfs.timetable.trips.layouts import End, Layout

_BY_NUMBER, _BY_LINE = 0, 1
_LONGEST_WAIT = {_BY_NUMBER: 3600, _BY_LINE: 600}
# A bus need not list the points that it passes, so its bearing must tell that it turns back.
_TURNING_BACK = math.radians(45)


class Span(NamedTuple):
    """As much of a journey as tells whether it may be linked."""

    days: Days
    number: str
    ends: tuple[End, End]
    departure: int
    arrival: int


# What an arrival and a departure must share to be linked: the rule, the station, and the train's
# number or else its line and whether the second vehicle is the bus.
_Meeting = tuple[int, str, object]


class _Candidate(NamedTuple):
    """A possible link. The best sorts first."""

    rule: int
    wait: int
    # Indexes of journeys.
    before: int
    after: int
    # See `Link.offset`.
    offset: int


def find_links(journeys: Sequence[Journey], layouts: Sequence[Layout]) -> list[Link]:
    """`layouts` has that of each journey."""
    spans = [
        Span(
            journey.days,
            journey.trips[0].number,
            layout.ends,
            journey.trips[0].times[0],
            journey.trips[-1].arrival,
        )
        for journey, layout in zip(journeys, layouts, strict=True)
    ]
    # The days on which each journey has no link yet, at its end and at its start.
    free_end = [journey.days for journey in journeys]
    free_start = [journey.days for journey in journeys]
    links = []
    for rule, _, first, second, offset in sorted(candidates(spans)):
        before, after = journeys[first].trips[-1], journeys[second].trips[0]
        days = free_end[first] & free_start[second].shifted(-offset)
        if days and not _goes_back(before, after, rule):
            free_end[first] -= days
            free_start[second] -= days.shifted(offset)
            links.append(Link(before.id, after.id, days, offset))
    return sorted(links)


def candidates(spans: Sequence[Span]) -> Iterator[_Candidate]:
    """Every pair of journeys that meet on some day, by their indexes and in no order."""
    starting: dict[_Meeting, list[int]] = defaultdict(list)
    ending: dict[_Meeting, list[int]] = defaultdict(list)
    for index, span in enumerate(spans):
        start, end = span.ends
        for meeting in _meetings(span.number, start, onto_bus=start.by_bus):
            starting[meeting].append(index)
        for meeting in _meetings(span.number, end, onto_bus=not end.by_bus):
            ending[meeting].append(index)
    for meeting in ending.keys() & starting.keys():
        rule, _, _ = meeting
        yield from _meeting_in_time(spans, ending[meeting], starting[meeting], rule)


def _meeting_in_time(
    spans: Sequence[Span], ending: Iterable[int], starting: Iterable[int], rule: int
) -> Iterator[_Candidate]:
    """The pairs in which the second journey leaves soon enough after the first has arrived."""
    in_order = sorted(starting, key=lambda index: spans[index].departure)
    times = [spans[index].departure for index in in_order]
    for before in ending:
        span = spans[before]
        latest = span.arrival + _LONGEST_WAIT[rule]
        for offset in range(span.arrival // DAY, latest // DAY + 1):
            arrival, days = span.arrival - offset * DAY, span.days.shifted(offset)
            soon = slice(bisect_left(times, arrival), bisect_right(times, latest - offset * DAY))
            for after in in_order[soon]:
                if after != before and days & spans[after].days:
                    yield _Candidate(rule, spans[after].departure - arrival, before, after, offset)


def _meetings(number: str, end: End, onto_bus: bool) -> Iterator[_Meeting]:
    if last_digits := int(number or 0) % NUMBER_MODULUS:
        yield _BY_NUMBER, end.station, last_digits
    if end.line:
        yield _BY_LINE, end.station, (end.line, onto_bus)


def _goes_back(before: Trip, after: Trip, rule: int) -> bool:
    came_from, here = before.pattern.stops[-2:]
    goes_to = after.pattern.stops[1]
    if (
        came_from.station_id == goes_to.station_id
        or goes_to.location in before.pattern.shape.locations
        or came_from.location in after.pattern.shape.locations
    ):
        return True
    if rule == _BY_NUMBER and stays_seated(before, after):
        return False  # A train may reverse, and leave by another line.
    turn = _bearing(here.position, came_from.position) - _bearing(here.position, goes_to.position)
    return abs(math.remainder(turn, math.tau)) < _TURNING_BACK


def _bearing(start: Position, end: Position) -> float:
    eastwards = (end.lon - start.lon) * math.cos(math.radians(start.lat))
    return math.atan2(end.lat - start.lat, eastwards)


def with_their_journeys(links: Sequence[Link], journeys: Iterable[Journey]) -> Linked:
    ids = {trip_id for link in links for trip_id in (link.before, link.after)}
    return Linked(
        links,
        [
            journey
            for journey in journeys
            if journey.trips[0].id in ids or journey.trips[-1].id in ids
        ],
    )
