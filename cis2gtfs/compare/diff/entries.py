"""An entry is one way in which one train changed, on however many days."""

from collections.abc import Iterable
from typing import NamedTuple

from cis2gtfs.base.text import clean
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.differences import Difference
from cis2gtfs.compare.diff.runs import ChangedRun


class Entry(NamedTuple):
    """Changed runs that agree in all of this are told as one."""

    train: str
    origin: str
    departure: str
    destination: str
    by_bus: bool
    differences: tuple[Difference, ...]


def by_entry(
    comparison: Comparison, changes: Iterable[ChangedRun]
) -> dict[Entry, list[ChangedRun]]:
    entries: dict[Entry, list[ChangedRun]] = {}
    for change in changes:
        run, names = change.run, comparison.names
        entry = Entry(
            run.name,
            names[run.trips[0].content.stations[0]],
            comparison.old.clock(run.start).time().isoformat("minutes"),
            clean(run.trips[-1].trip.headsign) or names[run.trips[-1].content.stations[-1]],
            all(dated.trip.route.mode == "bus" for dated in run.trips),
            change.differences,
        )
        entries.setdefault(entry, []).append(change)
    return entries
