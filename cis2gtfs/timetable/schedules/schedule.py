"""A path with the changes to it. The rules never alter one, but return another."""

from datetime import datetime
from typing import NamedTuple

from cis2gtfs.base.days import NO_DAYS, Days
from cis2gtfs.czptt.messages import Cancellation, TrainPath
from cis2gtfs.findings import About
from cis2gtfs.timetable.calls.stopping import Section

# In the PA of a path that was requested outside the annual plan.
AD_HOC = "KADR"


class Change(NamedTuple):
    """A message's effect on a path."""

    days: Days
    # None means the whole path.
    section: Section | None
    message: Cancellation | TrainPath

    @property
    def reroute_id(self) -> str:
        """The id of the reroute that made this change. It is empty for a cancellation."""
        return self.message.id if isinstance(self.message, TrainPath) else ""


def change_order(change: Change) -> tuple[datetime, str]:
    return change.message.created or datetime.max, change.message.file


class Schedule(NamedTuple):
    """The newest copy of a path, and what happened to it."""

    path: TrainPath
    # The calendar days on which all or part of it runs.
    days: Days
    changes: tuple[Change, ...]
    oldest_copy: TrainPath
    # The id of the path that it replaces. It is empty if that is absent, or if it is no reroute.
    replaces: str
    # How many reroutes lead to it, and the path at the head of that chain, which may be its own.
    depth: int
    head: TrainPath
    # The train as it was first planned: the oldest copy of that head. No later message alters it.
    plan: TrainPath
    # The train number that passengers know.
    number: str
    # Whether its times are so wrong that it cannot be published.
    rejected: bool = False
    # The names of the integrated systems that its message states, and that were not believed.
    doubted_systems: str = ""

    @property
    def about(self) -> About:
        return self.path.id, self.path.departures(self.days)

    @property
    def rerouted(self) -> bool:
        """Whether a reroute took any of its days."""
        return any(change.reroute_id and change.days & self.path.days for change in self.changes)

    def variants(self) -> dict[tuple[Section, ...], Days]:
        """Group the path's days by the sections that are closed on them."""
        variants: dict[tuple[Section, ...], Days] = {(): self.days}
        for days, section, _ in self.changes:
            if section is None:
                continue
            for closed, before in list(variants.items()):
                if section not in closed and (hit := before & days):
                    wider = tuple(sorted((*closed, section)))
                    variants[closed] -= hit
                    variants[wider] = variants.get(wider, NO_DAYS) | hit
        return {closed: days for closed, days in sorted(variants.items()) if days}
