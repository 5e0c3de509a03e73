"""The GTFS Realtime entities that turn the old feed into the new one for a week."""

from collections.abc import Collection
from datetime import date

from cis2gtfs.base.day_words import as_ranges
from cis2gtfs.base.language import Text
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.realtime.files import Realtime
from cis2gtfs.compare.realtime.google import for_google
from cis2gtfs.compare.realtime.planners import for_planners
from cis2gtfs.compare.realtime.week import week_from


def realtime(comparison: Comparison, today: date, kinds: Collection[str]) -> Realtime:
    """Make the entities of the wanted kinds of file: `realtime`, `trip_updates` or `alerts`.

    The first is for planners, and the other two are for Google.
    """
    old, entities, warnings = comparison.old, {}, []
    if uncovered := week_from(today) - comparison.days:
        warnings.append(
            Text(
                "the feeds do not both cover {days}, so those days get no update.",
                days=as_ranges(uncovered),
            )
        )
    if "realtime" in kinds:
        entities["realtime"], own = for_planners(comparison, today)
        warnings += own
    if {"trip_updates", "alerts"}.intersection(kinds):
        entities["trip_updates"], entities["alerts"] = for_google(comparison, today)
    return Realtime(today, old.zone, old.version, entities, warnings)
