"""Sets of days in words."""

import re
from collections.abc import Sequence
from datetime import timedelta

from cis2gtfs.base.days import Days

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def _stretches(flags: str, names: Sequence[str], through: str) -> str:
    words: list[str] = []
    for stretch in re.finditer("1+", flags):
        part = names[stretch.start() : stretch.end()]
        words += part if len(part) < 3 else [f"{part[0]}{through}{part[-1]}"]
    return ", ".join(words)


def as_ranges(days: Days) -> str:
    names = [str(days.first + timedelta(n)) for n in range(len(days.bitmap))]
    return _stretches(days.bitmap, names, " to ")


def in_words(days: Days) -> str:
    """A list of dates or a weekly pattern with its exceptions, whichever is shorter."""
    if not days:
        return "no day"
    listed = as_ranges(days)
    week, regular = days.usual_week()
    if "1" not in week:
        return listed
    if "0" not in days.bitmap and len(days) < 28:
        return listed
    weekdays = "daily" if "0" not in week else _stretches(week, _WEEKDAYS, "–")
    weekly = f"{weekdays} from {days.first} to {days.last}"
    for word, exceptions in ("except", regular - days), ("also", days - regular):
        if exceptions:
            weekly += f"; {word} {as_ranges(exceptions)}"
    return weekly if days == regular and len(days) > 7 else min(listed, weekly, key=len)
