"""Which paths run when.

The newest copy of a path counts. A cancellation removes its days, or one section on its days,
whenever it arrives. A reroute removes its original calendar from the path that it replaces even
if no cancellation came, and cancelling the reroute does not bring the original back.
"""

from dataclasses import dataclass, field
from datetime import datetime

from cis2gtfs.base.days import Days, union
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import HOME, Cancellation, Messages, TrainPath
from cis2gtfs.findings import About, Code, Findings
from cis2gtfs.timetable.calls.stopping import Section, StoppingPatterns
from cis2gtfs.timetable.schedules.chains import without_cycles
from cis2gtfs.timetable.schedules.numbers import public_number


@dataclass(slots=True)
class Change:
    """A message's effect on a path."""

    days: Days
    section: Section | None  # None: the whole path.
    message: Cancellation | TrainPath

    @property
    def is_reroute(self) -> bool:
        return isinstance(self.message, TrainPath)

    @property
    def by(self) -> str:
        """The id of the reroute that made this change. It is empty for a cancellation."""
        return self.message.id if isinstance(self.message, TrainPath) else ""


@dataclass(slots=True, eq=False)
class Schedule:
    """The newest copy of a path, and what happened to it."""

    path: TrainPath
    # The calendar days on which all or part of it runs.
    days: Days
    # When its oldest copy was made.
    first_made: datetime
    changes: list[Change] = field(default_factory=list)
    # Those of its changes that concern a section.
    closures: list[Change] = field(default_factory=list)
    # Whether a reroute took any of its days.
    rerouted: bool = False
    replaces: "Schedule | None" = None
    # How many reroutes lead to it, and the path at the head of that chain if it is another.
    depth: int = 0
    root: "Schedule | None" = None
    # The train number that passengers know.
    number: str = ""
    # Whether its times are so wrong that it cannot be published.
    rejected: bool = False

    @property
    def about(self) -> About:
        return self.path.id, self.path.departures(self.days)

    def variants(self) -> dict[tuple[Section, ...], Days]:
        """Group the path's days by the sections that are closed on them."""
        variants: dict[tuple[Section, ...], Days] = {(): self.days}
        if self.days and not self.closures:
            return variants
        for change in self.closures:
            assert change.section
            for closed, days in list(variants.items()):
                if change.section not in closed and (hit := days & change.days):
                    wider = tuple(sorted((*closed, change.section)))
                    variants[closed] -= hit
                    variants[wider] = variants.get(wider, hit) | hit
        return {closed: days for closed, days in sorted(variants.items()) if days}


def apply_changes(
    messages: Messages, patterns: StoppingPatterns, findings: Findings
) -> list[Schedule]:
    """A schedule for each path, ordered by identifier."""
    newest = _newest_copies(messages.paths, findings)
    schedules = {key: Schedule(p, p.days, p.created) for key, p in sorted(newest.items())}
    for path in messages.paths if len(messages.paths) > len(newest) else ():
        schedule = schedules[path.id]
        schedule.first_made = min(schedule.first_made, path.created)
    for cancellation in messages.cancellations:
        if named := schedules.get(cancellation.path_id):
            _remove(named, cancellation.days, cancellation.section, cancellation, findings)
        else:
            findings.add(
                Code.CANCELLED_PATH_ABSENT, verbatim(cancellation.path_id), cancellation.file
            )
    originals = without_cycles(newest, findings)
    for path_id, replaced in originals.items():
        schedule = schedules[path_id]
        if schedule.path.reroute:
            _replace(schedule, [schedules[key] for key in replaced], findings)
        schedule.number = public_number(
            schedule.path, schedule.replaces.number if schedule.replaces else "", patterns
        )
    for schedule in schedules.values():
        if schedule.changes:
            schedule.days -= union([c.days for c in schedule.changes if not c.section])
    return list(schedules.values())


def change_order(change: Change) -> tuple[datetime, str]:
    return change.message.created or datetime.max, change.message.file


def _newest_copies(paths: list[TrainPath], findings: Findings) -> dict[str, TrainPath]:
    newest: dict[str, TrainPath] = {}
    for path in paths:
        if (other := newest.setdefault(path.id, path)) is not path:
            old, new = (other, path) if path.created >= other.created else (path, other)
            newest[path.id] = new
            findings.add(
                Code.COPY_SUPERSEDED,
                Text("{id} by {file}", id=path.id, file=new.file),
                old.file,
                old.number,
            )
    return newest


def _replace(schedule: Schedule, originals: list[Schedule], findings: Findings) -> None:
    path, reroute = schedule.path, schedule.path.reroute
    assert reroute
    days = reroute.original_days
    if days is None:
        days = path.days
        detail = Text("a reroute has no original calendar, so its own was used")
        findings.add(Code.VALUE_GUESSED, detail, path.file, path.number)
    schedule.depth = 1
    if originals:
        first = schedule.replaces = originals[0]
        schedule.depth, schedule.root = first.depth + 1, first.root or first
    for original in originals:
        ends = _diverted_section(path, original.path) if reroute.operational else None
        _remove(original, days, ends, path, findings)
        original.rerouted = original.rerouted or bool(days & original.path.days)


def _codes(path: TrainPath) -> list[str]:
    return [location.code for location in path.itinerary.locations]


def _diverted_section(diversion: TrainPath, original: TrainPath) -> tuple[str, str]:
    """An operational diversion takes over where it starts (§5.9)."""
    own, codes = _codes(diversion), _codes(original)
    return own[0] if own[0] in codes else codes[0], own[-1] if own[-1] in codes else codes[-1]


def _remove(
    schedule: Schedule,
    days: Days,
    ends: tuple[str, str] | None,
    message: Cancellation | TrainPath,
    findings: Findings,
) -> None:
    if ends is None:
        schedule.changes.append(Change(days, None, message))
    elif section := _locate(_codes(schedule.path), *ends):
        schedule.changes.append(change := Change(days, section, message))
        schedule.closures.append(change)
    else:
        about = schedule.path.id, schedule.path.departures(days)
        detail = Text("{start} to {end} on {id}", start=ends[0], end=ends[1], id=schedule.path.id)
        abroad = ends[0][:2] == ends[1][:2] != HOME
        code = Code.SECTION_ABROAD_IGNORED if abroad else Code.SECTION_NOT_FOUND
        findings.add(code, detail, message.file, schedule.path.number, about)


def _locate(codes: list[str], start: str, end: str) -> Section | None:
    """Where a location repeats, prefer a section that reaches an end of the path (§3.2.5)."""
    starts, ends = ([i for i, code in enumerate(codes) if code == c] for c in (start, end))
    sections = [(a, b) for a in starts for b in ends if a < b]
    sections = sections or [(b, a) for a in starts for b in ends if b < a]
    last = len(codes) - 1
    return min(sections, key=lambda s: (s[0] > 0 and s[1] < last, s[1] - s[0]), default=None)
