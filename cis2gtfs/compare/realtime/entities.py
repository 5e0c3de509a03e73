"""The GTFS Realtime entities that turn the old feed into the new one for a week."""

from collections.abc import Collection
from datetime import date
from pathlib import Path

from cis2gtfs.base.day_words import as_ranges
from cis2gtfs.base.language import Text
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.coverage import NoCommonDay
from cis2gtfs.compare.reading.feed import Feed, read_feed
from cis2gtfs.compare.realtime.files import Realtime
from cis2gtfs.compare.realtime.google import for_google
from cis2gtfs.compare.realtime.planners import for_planners
from cis2gtfs.compare.realtime.week import week_from
from cis2gtfs.errors import BadFeed


def realtime(
    comparison: Comparison, today: date, kinds: Collection[str], previous: Path | None = None
) -> Realtime:
    """Make the entities of the wanted kinds of file: `realtime`, `trip_updates` or `alerts`.

    The first is for planners, and the other two are for Google. Those two also serve the `previous`
    feed, if it is given.
    """
    old, entities, warnings = comparison.old, {}, []
    if uncovered := week_from(today) - comparison.days:
        warnings.append(
            Text(
                "the feeds do not both cover {days}, so those days get no update.",
                days=as_ranges(uncovered),
            )
        )
    versions = dict.fromkeys(kinds, old.version)
    if "realtime" in kinds:
        entities["realtime"], planner_warnings = for_planners(comparison, today)
        warnings += planner_warnings
    if {"trip_updates", "alerts"}.intersection(kinds):
        earlier = _with_previous(previous, comparison.new, warnings) if previous else None
        entities["trip_updates"], entities["alerts"] = for_google(
            [comparison, earlier] if earlier else [comparison], today
        )
        if earlier:
            versions = {"realtime": old.version}
    return Realtime(today, old.zone, versions, entities, warnings)


def _with_previous(path: Path, new: Feed, warnings: list[Text]) -> Comparison | None:
    """Compare the previous feed with the new one, or add a warning that says why it is not."""
    if not path.exists():
        warnings.append(
            Text("{feed} does not exist yet, so the files for Google serve OLD alone.", feed=path)
        )
        return None
    try:
        previous = read_feed(path)
        warnings += previous.warnings
        return Comparison(previous, new)
    except BadFeed as fault:
        warnings.append(
            Text(
                "{feed}: {cause}, so the files for Google serve OLD alone.",
                feed=path,
                cause=fault.cause,
            )
        )
        return None
    except NoCommonDay:
        warnings.append(
            Text(
                "{feed} has no day in common with NEW, so the files for Google serve OLD alone.",
                feed=path,
            )
        )
        return None
