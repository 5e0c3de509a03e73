"""Which paths run when.

The newest copy of a path counts. A cancellation removes its days, or one section on its days,
whenever it arrives. A reroute removes its original calendar from the path that it replaces even
if no cancellation came, and cancelling the reroute does not bring the original back.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from cis2gtfs.base.days import Days, union
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import HOME, Cancellation, Messages, TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.calls.stopping import Section, StoppingPatterns
from cis2gtfs.timetable.schedules.chains import find_originals
from cis2gtfs.timetable.schedules.copies import newest_and_oldest_copies
from cis2gtfs.timetable.schedules.numbers import public_number
from cis2gtfs.timetable.schedules.schedule import Change, Schedule


def apply_changes(
    messages: Messages, patterns: StoppingPatterns, findings: Findings
) -> list[Schedule]:
    """A schedule for each path, ordered by identifier."""
    paths, oldest = newest_and_oldest_copies(messages.paths, findings)
    originals = find_originals(paths, findings)
    changes: dict[str, list[Change]] = {key: [] for key in paths}
    for key, change in _cancelled(messages.cancellations, paths, findings):
        changes[key].append(change)
    for key, change in _rerouted(originals, paths, findings):
        changes[key].append(change)
    schedules: dict[str, Schedule] = {}
    for key, replaced in originals.items():
        path = paths[key]
        original = schedules[replaced[0]] if replaced else None
        removed = union([change.days for change in changes[key] if not change.section])
        schedules[key] = Schedule(
            path=path,
            days=path.days - removed,
            changes=tuple(changes[key]),
            oldest_copy=oldest[key],
            replaces=original.path.id if original else "",
            depth=(original.depth if original else 0) + (1 if path.reroute else 0),
            head=original.head if original else path,
            plan=original.plan if original else oldest[key],
            number=(original and original.number) or public_number(path, patterns),
        )
    return [schedules[key] for key in paths]


def _cancelled(
    cancellations: Iterable[Cancellation], paths: Mapping[str, TrainPath], findings: Findings
) -> Iterator[tuple[str, Change]]:
    """The change that each cancellation makes, with the id of its path."""
    for message in cancellations:
        if message.path_id not in paths:
            findings.add(Code.CANCELLED_PATH_ABSENT, verbatim(message.path_id), message.file)
        elif change := change_to(
            paths[message.path_id], message.days, message.section, message, findings
        ):
            yield message.path_id, change


def _rerouted(
    originals: Mapping[str, Sequence[str]], paths: Mapping[str, TrainPath], findings: Findings
) -> Iterator[tuple[str, Change]]:
    """The changes that the reroutes make, each with the id of the path that it is made to."""
    for path in paths.values():
        if not path.reroute:
            continue
        days = path.reroute.original_days
        if days is None:
            days = path.days
            detail = Text("a reroute has no original calendar, so its own was used")
            findings.add(Code.VALUE_GUESSED, detail, path.file, path.number)
        for key in originals[path.id]:
            ends = diverted_section(path, paths[key]) if path.reroute.operational else None
            if change := change_to(paths[key], days, ends, path, findings):
                yield key, change


def diverted_section(diversion: TrainPath, original: TrainPath) -> tuple[str, str]:
    """An operational diversion takes over where it starts (§5.9)."""
    diverted, codes = diversion.itinerary.codes, original.itinerary.codes
    start = diverted[0] if diverted[0] in codes else codes[0]
    end = diverted[-1] if diverted[-1] in codes else codes[-1]
    return start, end


def change_to(
    path: TrainPath,
    days: Days,
    ends: tuple[str, str] | None,
    message: Cancellation | TrainPath,
    findings: Findings,
) -> Change | None:
    """Close the section between two locations, or else the whole path.

    If the path has no such section, that is a finding, and there is no change.
    """
    if ends is None:
        return Change(days, None, message)
    start, end = ends
    if section := _section_between(path.itinerary.codes, start, end):
        return Change(days, section, message)
    abroad = start[:2] == end[:2] and not start.startswith(HOME)
    code = Code.SECTION_ABROAD_IGNORED if abroad else Code.SECTION_NOT_FOUND
    detail = Text("{start} to {end} on {id}", start=start, end=end, id=path.id)
    findings.add(code, detail, message.file, path.number, (path.id, path.departures(days)))
    return None


def _section_between(codes: Sequence[str], start: str, end: str) -> Section | None:
    """Find a section, even if its ends are given in reverse.

    Where a location repeats, prefer a section that reaches an end of the path (§3.2.5), and then
    the shortest.
    """
    starts = [point for point, code in enumerate(codes) if code == start]
    ends = [point for point, code in enumerate(codes) if code == end]
    forward = [(first, last) for first in starts for last in ends if first < last]
    backward = [(first, last) for last in starts for first in ends if first < last]

    def preference(section: Section) -> tuple[bool, int]:
        first, last = section
        return first > 0 and last < len(codes) - 1, last - first

    return min(forward or backward, key=preference, default=None)
