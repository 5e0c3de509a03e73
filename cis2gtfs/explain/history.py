"""The paths of one train, taken through the same rules as in a conversion."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from cis2gtfs.base.days import NO_DAYS, Days, Window
from cis2gtfs.czptt.messages import Messages
from cis2gtfs.explain.selection import select
from cis2gtfs.findings import Findings
from cis2gtfs.gtfs.clock import night_copies
from cis2gtfs.inputs.load import Inputs
from cis2gtfs.model import Journey, Link, Trip
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.rules import Applied, apply_rules
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.path_journeys import PathJourney


class PathHistory(NamedTuple):
    """What became of one path."""

    schedule: Schedule
    number: str
    # Its whole journeys, even if changes leave none of them in the feed.
    planned: list[Journey]
    # Its journeys in the feed, each with the days on which this path makes it.
    published: list[tuple[Journey, PathJourney]]
    # The days from a day of its calendar to the day on which it leaves its first call.
    shift: int
    # Why it is rejected or carries no passengers. It is empty if it is neither.
    cause: str

    def departures(self, days: Days) -> Days:
        return days.shifted(self.shift)


class Explanation(NamedTuple):
    histories: list[PathHistory]
    # The codes of the stops that have no position, and so are not in the feed.
    unplaced: set[str]
    # The links between one of the train's trips and a trip of another number, with that trip.
    links: list[tuple[Link, Trip]]
    findings: Findings


def gtfs_copy(journey: Journey, day: date) -> Journey:
    """The journey as the GTFS feed has it on a day, which differs when the clocks change."""
    return night_copies(journey).get(day, journey)


def tell(train: str, inputs: Inputs, settings: Settings) -> Explanation:
    """The rules run on the whole input, as any other path may bear on a name or a link."""
    findings = Findings()
    in_feed = apply_rules(inputs, settings, Window(), findings)
    chosen = sorted(select(in_feed.schedules, train), key=lambda s: (s.path.created, s.path.id))
    unchanged = inputs._replace(messages=_without_changes(inputs.messages, chosen))
    as_planned = apply_rules(unchanged, settings, Window(), Findings(), keep_unplaced=True)
    published, planned = _by_path(in_feed), _by_path(as_planned)
    causes = {path.id: cause for path, _, cause in as_planned.left_out + in_feed.left_out}
    histories = []
    for schedule in chosen:
        its_journeys = published.get(schedule.path.id, [])
        # A journey that is in the feed is shown as it is there.
        whole = {item[1].layout.calls: item for item in planned.get(schedule.path.id, [])}
        whole |= {calls: item for item in its_journeys if (calls := item[1].layout.calls) in whole}
        journeys = [whole[calls] for calls in sorted(whole)]
        shift, cause = (
            journeys[0][1].times.shift if journeys else 0,
            causes.get(schedule.path.id, ""),
        )
        histories.append(
            PathHistory(
                schedule, schedule.number, [j for j, _ in journeys], its_journeys, shift, cause
            )
        )
    return Explanation(
        histories, as_planned.placement.unplaced, _links(histories, in_feed), findings
    )


def _links(histories: Iterable[PathHistory], applied: Applied) -> list[tuple[Link, Trip]]:
    of_train = {
        trip.id
        for history in histories
        for journey, _ in history.published
        for trip in journey.trips
    }
    trips = {trip.id: trip for journey in applied.journeys for trip in journey.trips}
    return [
        (link, trips[link.after if link.before in of_train else link.before])
        for link in applied.links
        if (link.before in of_train) != (link.after in of_train)
    ]


def _without_changes(messages: Messages, chosen: Iterable[Schedule]) -> Messages:
    """The messages as if the chosen paths had lost no day, and no other train were rerouted."""
    wanted = {schedule.path.id for schedule in chosen}
    paths = [
        replace(path, reroute=path.reroute and path.reroute._replace(original_days=NO_DAYS))
        for path in messages.paths
        if path.id in wanted or not path.reroute
    ]
    return Messages(paths, [])


def _by_path(applied: Applied) -> dict[str, list[tuple[Journey, PathJourney]]]:
    found: dict[str, list[tuple[Journey, PathJourney]]] = {}
    for journey, sources in zip(applied.journeys, applied.sources, strict=True):
        for source in sources:
            found.setdefault(source.path.id, []).append((journey, source))
    return found
