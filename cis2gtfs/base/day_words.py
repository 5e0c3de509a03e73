"""Sets of days in words."""

import re
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text, listed, verbatim

_WEEKDAYS = (
    Text("Mon"),
    Text("Tue"),
    Text("Wed"),
    Text("Thu"),
    Text("Fri"),
    Text("Sat"),
    Text("Sun"),
)


def _stretches(
    flags: str, item: Callable[[int], object], span: Callable[[Any, Any], object]
) -> Text:
    """List the items whose flag is 1. Three or more in a row are given as a span."""
    parts: list[object] = []
    for stretch in re.finditer("1+", flags):
        indexes = range(*stretch.span())
        parts += (
            map(item, indexes) if len(indexes) < 3 else [span(item(indexes[0]), item(indexes[-1]))]
        )
    return listed(parts)


def as_ranges(days: Days) -> Text:
    return _stretches(
        days.bitmap,
        lambda index: days.first + timedelta(index),
        lambda first, last: Text("{first} to {last}", first=first, last=last),
    )


def in_words(days: Days, after_on: bool = False) -> Text:
    """A list of dates or a weekly pattern with its exceptions, whichever is shorter.

    With `after_on`, the words can follow "On", which "daily" cannot.
    """
    if not days:
        return Text("no day")
    ranges = as_ranges(days)
    week, regular = days.usual_week()
    if "1" not in week or ("0" not in days.bitmap and (after_on or len(days) < 28)):
        return ranges
    weekdays = _stretches(week, _WEEKDAYS.__getitem__, partial(verbatim, between="–"))
    if "0" not in week:
        weekdays = Text("all days") if after_on else Text("daily")
    parts = [
        Text(
            "{weekdays} from {first} to {last}", weekdays=weekdays, first=days.first, last=days.last
        )
    ]
    if missing := regular - days:
        parts.append(Text("except {days}", days=as_ranges(missing)))
    if further := days - regular:
        parts.append(Text("also {days}", days=as_ranges(further)))
    weekly = listed(parts, "; ")
    return weekly if days == regular and len(days) > 7 else min(ranges, weekly, key=len)
