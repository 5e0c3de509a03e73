"""The rules in order: schedules to the timetable that passengers see."""

from collections.abc import Sequence
from datetime import datetime

from cis2gtfs.base.days import union
from cis2gtfs.czptt.messages import Itinerary, Path
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import PORTAL, Credit, Journey, Publisher, Timetable
from cis2gtfs.reference import bundled
from cis2gtfs.reference.mappings import Mappings, unknown_zone
from cis2gtfs.reference.register import Register
from cis2gtfs.settings import Settings
from cis2gtfs.timetable import accounting
from cis2gtfs.timetable.calls import StoppingPattern, StoppingPatterns, without
from cis2gtfs.timetable.changes import Schedule
from cis2gtfs.timetable.filters import Filter
from cis2gtfs.timetable.journeys import PathJourney, PathJourneys, report
from cis2gtfs.timetable.ledger import Ledger, Outcome
from cis2gtfs.timetable.merging import merge
from cis2gtfs.timetable.placing import Placement, place
from cis2gtfs.timetable.stations import Stations, public_names
from cis2gtfs.timetable.times import BackwardTimes
from cis2gtfs.timetable.trips import make_journeys, source_ids

_SOURCE = Credit("source", "Správa železnic, státní organizace", "https://www.spravazeleznic.cz")


class Builder:
    """Takes schedules through the rules, and enters each path's fate in the ledger."""

    def __init__(
        self, mappings: Mappings, settings: Settings, ledger: Ledger, findings: Findings
    ) -> None:
        self._mappings = mappings
        self._settings = settings
        self._ledger = ledger
        self._findings = findings
        self._filter = Filter(settings)
        self._outliner = StoppingPatterns(mappings)
        self._stoppings: dict[Itinerary, StoppingPattern] = {}

    def build(
        self, schedules: Sequence[Schedule], register: Register, as_of: datetime
    ) -> Timetable:
        running = self.running(schedules)
        names, called, placement = self.locate(running, register)
        stations = Stations(names, placement.positions, placement.estimated, called, self._findings)
        groups = self.groups(running, stations)
        everything = make_journeys(groups, stations, self._mappings, self._settings.route_by)
        journeys = self._filtered(groups, everything)
        self._account_for_stops(running, placement, names, called)
        if not everything:
            counts = (f"{n} {o.replace('_', ' ')}" for o, n in self._ledger.counts.items() if n)
            raise ConversionError(
                f"No path has a journey to publish: {', '.join(counts)}. "
                "See the findings in the report, and add the annual archive if it is missing."
            )
        self._filter.check(everything, bool(journeys), self._findings)
        served = stations.stations(journeys)
        routes = {trip.route.id: trip.route for journey in journeys for trip in journey.trips}
        return Timetable(
            journeys=tuple(journeys),
            routes=tuple(routes[route_id] for route_id in sorted(routes)),
            stations=served,
            stops={stop.id: stop for station in served.values() for stop in station.stops},
            walks=stations.walks(served),
            credits=(_SOURCE, *(bundled.CREDITS if _uses(journeys, placement) else ())),
            publisher=_publisher(self._settings),
            days=union(journey.days for journey in journeys),
            as_of=as_of,
        )

    def stopping(self, path: Path) -> StoppingPattern:
        if path.itinerary not in self._stoppings:
            stopping = self._stoppings[path.itinerary] = self._outliner.of(path.itinerary)
            report(stopping.remarks, path, self._findings)
        return self._stoppings[path.itinerary]

    def running(self, schedules: Sequence[Schedule]) -> list[Schedule]:
        """The schedules that have a day and a public hop."""
        running = []
        for schedule in schedules:
            path = schedule.path
            if path.days and not schedule.days:
                self._ledger.outcomes[path.id] = _removed(schedule)
            elif not path.days:
                self._leave_out(path, Outcome.NO_PASSENGER_SERVICE, "its calendar is empty")
            elif fault := self.stopping(path).fault:
                self._leave_out(path, Outcome.REJECTED, fault)
            elif not self.stopping(path).journeys:
                self._leave_out(path, Outcome.NO_PASSENGER_SERVICE, "it has no public hop")
            else:
                running.append(schedule)
                report([(Code.UNKNOWN_CODE, name) for name in path.unknown], path, self._findings)
                for detail in path.unreadable_annotations:
                    self._findings.add(Code.NOTE_DROPPED, detail, path.file, path.number)
        return running

    def locate(
        self, running: Sequence[Schedule], register: Register
    ) -> tuple[dict[str, str], set[str], Placement]:
        """The name of each location, the codes that have calls, and the positions."""
        newest = {s.path.itinerary: s.path for s in sorted(running, key=lambda s: s.path.created)}
        paths = sorted(newest.values(), key=lambda path: (path.created, path.id))
        written: dict[str, str] = {}  # Stations are renamed: the newest message knows best.
        called: set[str] = set()
        for path in paths:
            stopping = self.stopping(path)
            for code, name, _, _ in stopping.locations:
                written[code] = name or written.get(code, "")
            called.update(
                [stopping.locations[point].code for calls in stopping.journeys for point in calls]
            )
        names = public_names(written, register.names, self._mappings.station_names)
        return names, called, place(paths, names, called, register.positions, self._findings)

    def groups(self, running: Sequence[Schedule], stations: Stations) -> list[list[PathJourney]]:
        maker = PathJourneys(stations, self._mappings, self._settings.tracks, self._findings)
        path_journeys: list[PathJourney] = []
        for schedule in running:
            path, stopping = schedule.path, self.stopping(schedule.path)
            try:
                own = maker.of(schedule, stopping)
            except BackwardTimes as error:
                self._leave_out(path, Outcome.REJECTED, str(error))
                continue
            path_journeys += own
            if own:
                self._ledger.outcomes[path.id] = Outcome.FILTERED_OUT  # Until a filter takes it.
            elif any(without(stopping.journeys, closed) for closed in schedule.variants()):
                self._ledger.outcomes[path.id] = Outcome.REJECTED  # Its stops are unplaced.
            else:
                self._ledger.outcomes[path.id] = _removed(schedule)
        return merge(path_journeys, self._findings)

    def _filtered(
        self, groups: Sequence[list[PathJourney]], everything: Sequence[Journey]
    ) -> list[Journey]:
        journeys, outcomes = [], self._ledger.outcomes
        for group, journey in zip(groups, everything, strict=True):
            days = self._filter.days(journey.days)
            if not days or not (parts := self._filter.parts(journey.trips)):
                continue
            path_journeys = [
                path_journey for path_journey in group if self._filter.days(path_journey.days)
            ]
            outcomes[path_journeys[0].path.id] = Outcome.PUBLISHED
            for path_journey in path_journeys[1:]:
                if outcomes[path_journey.path.id] is not Outcome.PUBLISHED:
                    outcomes[path_journey.path.id] = Outcome.MERGED
            ids = journey[2:] if len(path_journeys) == len(group) else source_ids(path_journeys)
            journeys += [Journey(days, trips, *ids) for trips in parts]
        return journeys

    def _account_for_stops(
        self,
        running: Sequence[Schedule],
        placement: Placement,
        names: dict[str, str],
        called: set[str],
    ) -> None:
        if not placement.estimated and called <= placement.positions.keys():
            return
        wanted = [(s.path, self.stopping(s.path)) for s in running if self._is_wanted(s)]
        self._ledger.calls = sum(
            len(calls) for _, stopping in wanted for calls in stopping.journeys
        )
        accounting.account_for_stops(wanted, placement, names, self._ledger, self._findings)
        accounting.refuse_if_too_few(self._ledger, self._settings.max_unplaced_percent)

    def _is_wanted(self, schedule: Schedule) -> bool:
        """Whether the filters take the path, or would if its stops were placed."""
        path, stopping = schedule.path, self.stopping(schedule.path)
        if self._ledger.outcomes[path.id] is not Outcome.REJECTED:
            return self._ledger.outcomes[path.id] in (Outcome.PUBLISHED, Outcome.MERGED)
        systems = {annotation.code for annotation in path.annotations if annotation.is_system}
        return (
            bool(self._filter.days(schedule.days))
            and self._filter.takes_zones(
                self._mappings.zones.get(code) or unknown_zone(code) for code in systems
            )
            and any(
                self._filter.takes_operator(self._mappings.operator(attributes.operator))
                for attributes in stopping.attributes
            )
        )

    def _leave_out(self, path: Path, outcome: Outcome, cause: str) -> None:
        self._ledger.outcomes[path.id] = outcome
        self._ledger.causes[path.id] = cause
        code = Code.PATH_REJECTED if outcome is Outcome.REJECTED else Code.NO_PASSENGER_SERVICE
        self._findings.add(code, f"{path.id}: {cause}", path.file, path.number)


def _removed(schedule: Schedule) -> Outcome:
    replaced = any(c.is_reroute and c.days & schedule.path.days for c in schedule.changes)
    return Outcome.REPLACED if replaced else Outcome.CANCELLED


def _uses(journeys: Sequence[Journey], placement: Placement) -> bool:
    """Whether a position from the credited table is in the feed."""
    credited = {placement.positions.get(code) for code in placement.credited}
    shapes = {trip.pattern.shape for journey in journeys for trip in journey.trips}
    return any(not credited.isdisjoint(shape.points) for shape in shapes)


def _publisher(settings: Settings) -> Publisher:
    return Publisher(
        settings.publisher_name,
        settings.publisher_url or PORTAL,
        settings.contact_email,
        settings.contact_url,
        settings.licence,
        settings.licence_url,
    )
