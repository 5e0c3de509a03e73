"""The days that a feed covers. On any other day, a train that it lacks may run all the same.

A feed of cis2gtfs states those days truly, whether or not it has a train on them. Another
producer's dates are trusted only as far as its trains go.
"""

import re
from datetime import date
from statistics import median

from cis2gtfs.base.days import NO_DAYS, Days, union
from cis2gtfs.base.years import days_of, year_in_force
from cis2gtfs.compare.reading.feed import Feed
from cis2gtfs.model import THIN_DAY

_OUR_VERSION = re.compile(r"\d{8}T\d{6}-[0-9a-f]+(-from\d{8})?")


def covered_days(feed: Feed) -> Days:
    if not feed.per_day:
        return NO_DAYS
    least = THIN_DAY * median(feed.per_day.values())
    busy = [day for day, count in feed.per_day.items() if count >= least]
    first, last = feed.stated
    if not (first and last and _OUR_VERSION.fullmatch(feed.version)):
        return feed.stated.cut(Days.between(busy[0], busy[-1]))
    # A date that only takes in a few night trains of another timetable year does not cover it.
    service = union(trip.days for trip in feed.trips.values())
    if first >= service.first:
        first = max(first, feed.span.first, days_of(year_in_force(busy[0])).first)
    if last <= service.last:
        last = min(last, days_of(year_in_force(busy[-1])).last)
    return Days.between(first, last)


def was_cut_at(feed: Feed, day: date) -> bool:
    """Whether a feed of cis2gtfs was made with that day as its --from."""
    return feed.version.endswith(f"-from{day:%Y%m%d}")
