"""When a reroute is rejected, the train keeps the timetable that it had before.

A cancellation of the original does not stand in the way, as the reroute says that the train runs.
What was cancelled or replaced of the reroute, by days or by sections, passes to the original.
"""

from collections.abc import Iterator, Mapping, Sequence

from cis2gtfs.base.days import Days, union
from cis2gtfs.base.language import Text
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Findings
from cis2gtfs.timetable.schedules.changes import change_to, diverted_section
from cis2gtfs.timetable.schedules.inheritance import days_moved
from cis2gtfs.timetable.schedules.schedule import Change, Schedule


def given_back(
    rejected: Schedule, by_id: Mapping[str, Schedule], findings: Findings
) -> list[Schedule]:
    """The schedules that the reroute had changed, as they are without it."""
    path = rejected.path
    named = [by_id[key] for key in path.reroute.replaces if key in by_id] if path.reroute else []
    return [
        _without_reroute(original, rejected, findings)
        for original in named
        if any(change.reroute_id == path.id for change in original.changes)
    ]


def _without_reroute(original: Schedule, rejected: Schedule, findings: Findings) -> Schedule:
    path = rejected.path
    lost = (path.days - rejected.days).shifted(-days_moved(path))
    of_reroute = [change for change in original.changes if change.reroute_id == path.id]
    changes = [change for change in original.changes if change.reroute_id != path.id]
    changes += [change._replace(days=change.days & lost) for change in of_reroute]
    freed = union(change.days for change in of_reroute if not change.section)
    taken = union(change.days for change in changes if change.reroute_id and not change.section)
    days = original.days | ((freed & original.path.days) - taken)
    shown = union(change.days for change in of_reroute) & days
    changes += _closures_passed_on(rejected, original.path, shown, findings)
    return original._replace(days=days, changes=tuple(changes))


def _closures_passed_on(
    rejected: Schedule, original: TrainPath, shown: Days, findings: Findings
) -> Iterator[Change]:
    """`shown` has the days on which the original runs in the reroute's place."""
    codes = rejected.path.itinerary.codes
    for closed_on, section, message in rejected.changes:
        if section and (days := closed_on.shifted(-days_moved(rejected.path)) & shown):
            ends = codes[section[0]], codes[section[1]]
            if isinstance(message, TrainPath):
                ends = diverted_section(message, original)
            if change := change_to(original, days, ends, message, findings):
                yield change


def what_is_shown(originals: Sequence[Schedule]) -> Text:
    if not originals:
        return Text("Passengers are not shown this train")
    ids = ", ".join(original.path.id for original in originals)
    return Text("Passengers are shown the earlier timetable, {id}", id=ids)
