"""The days on which two feeds can be compared. A day that one does not cover cancels no train."""

from statistics import median

from cis2gtfs.base.days import Days, Window
from cis2gtfs.base.language import Text
from cis2gtfs.compare.reading.feed import Feed
from cis2gtfs.errors import ConversionError
from cis2gtfs.model import THIN_DAY


def common_days(old: Feed, new: Feed) -> Days:
    """Days of stragglers count only if they are that in both feeds."""
    a, b = _full_service(old), _full_service(new)
    if days := (old.span & new.span) - (a - b) - (b - a):
        return days
    first, second = (
        Text("{first} to {last}", first=days.first, last=days.last) if days else Text("no day")
        for days in (a, b)
    )
    raise ConversionError(
        Text(
            "{old} ({first}) and {new} ({second}) have no day in common. Give two feeds of one "
            "period.",
            old=old.path,
            first=first,
            new=new.path,
            second=second,
        )
    )


def _full_service(feed: Feed) -> Days:
    if not (trips := feed.per_day):
        return Days()
    least = THIN_DAY * median(trips.values())
    busy = [day for day, count in trips.items() if count >= least]
    return feed.stated.cut(Window(busy[0], busy[-1]).cut(feed.span))
