"""The days on which two feeds can be compared. A day that one does not cover cancels no train."""

from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text
from cis2gtfs.compare.reading.coverage import covered_days
from cis2gtfs.compare.reading.feed import Feed
from cis2gtfs.errors import ConversionError


class NoCommonDay(ConversionError):
    """Two feeds are for different periods."""


def common_days(old: Feed, new: Feed) -> Days:
    """Days of stragglers count only if they are that in both feeds."""
    a, b = covered_days(old), covered_days(new)
    if days := ((old.span | a) & (new.span | b)) - (a - b) - (b - a):
        return days
    first, second = (
        Text("{first} to {last}", first=days.first, last=days.last) if days else Text("no day")
        for days in (a, b)
    )
    raise NoCommonDay(
        Text(
            "{old} ({first}) and {new} ({second}) have no day in common. Give two feeds of one "
            "period.",
            old=old.path,
            first=first,
            new=new.path,
            second=second,
        )
    )
