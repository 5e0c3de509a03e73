"""Sets of days in words."""

import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text, listed

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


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


def in_words(days: Days) -> str:
    """A list of dates or a weekly pattern with its exceptions, whichever is shorter."""
    if not days:
        return "no day"
    ranges = as_ranges(days)
    week, regular = days.usual_week()
    if "1" not in week:
        return ranges
    if "0" not in days.bitmap and len(days) < 28:
        return ranges
    weekdays = (
        "daily" if "0" not in week else _stretches(week, _WEEKDAYS.__getitem__, "{}–{}".format)
    )
    weekly = f"{weekdays} from {days.first} to {days.last}"
    for word, exceptions in ("except", regular - days), ("also", days - regular):
        if exceptions:
            weekly += f"; {word} {as_ranges(exceptions)}"
    return weekly if days == regular and len(days) > 7 else min(ranges, weekly, key=len)
