"""Bitmap calendars."""

from functools import lru_cache

from cis2gtfs.base import limits
from cis2gtfs.base.days import Days, parse_date
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.czptt.messages import BadMessage


def read_days(start: str, end: str, bitmap: str) -> Days:
    """The days of a calendar. A single day needs neither an end nor a bitmap (§3.2.5)."""
    bitmap = "".join(bitmap.split())
    if len(bitmap) > limits.CALENDAR_DAYS:
        raise BadMessage(
            Text(
                "its calendar has {n:,} days, over the limit of {limit:,}",
                n=len(bitmap),
                limit=limits.CALENDAR_DAYS,
            )
        )
    return _days(start, end, bitmap)


@lru_cache(maxsize=8192)
def _days(start: str, end: str, bitmap: str) -> Days:
    if not start:
        raise BadMessage(Text("its calendar has no start date"))
    try:
        first = parse_date(start)
        length = (parse_date(end) - first).days + 1 if end else len(bitmap) or 1
    except ValueError as error:
        raise BadMessage(Text("in its calendar, {cause}", cause=text_of(error))) from None
    if length < 1:
        raise BadMessage(
            Text("its calendar ends ({end}) before it starts ({first})", end=end[:10], first=first)
        )
    if length == 1 and not bitmap:
        return Days.only(first)
    if len(bitmap) != length:
        raise BadMessage(
            Text(
                "its bitmap has {n} days but its period has {length}", n=len(bitmap), length=length
            )
        )
    if bitmap.strip("01"):
        raise BadMessage(Text("its bitmap holds something other than 0 and 1"))
    return Days.from_bitmap(first, bitmap)
