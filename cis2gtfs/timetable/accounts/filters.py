"""The filters --from, --to, --operator and --ids. A trip is kept whole or not at all."""

from collections.abc import Callable, Container, Iterable, Sequence
from itertools import groupby
from operator import itemgetter

from cis2gtfs.base.days import Window, union
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.base.text import key, number_code
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Journey, Operator, Trip, Zone
from cis2gtfs.reference.mappings import Mappings, unknown_zone
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.accounts.systems import SystemGuesser, listed_zones
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.path_journeys import PathJourney


class Filter:
    def __init__(self, settings: Settings, window: Window, mappings: Mappings) -> None:
        names = {key(operator.name) for operator in mappings.operators.values()}
        self._operators = {_operator_key(v): v for v in _listed(settings.operators, names)}
        self._systems = {key(value): value for value in _listed(settings.ids, ())}
        self._guessed: set[Zone] = set()
        self._mappings = mappings
        self.days = window.cut

    def takes_operator(self, operator: Operator) -> bool:
        return not self._operators or not self._keys(operator).isdisjoint(self._operators)

    def _keys(self, operator: Operator) -> set[str]:
        short = self._mappings.abbreviations.get(operator.id) or operator.id
        return {key(operator.id), key(operator.name), key(short)}

    def takes_zones(self, zones: Iterable[Zone]) -> bool:
        return not self._systems or any(self._systems.keys() & _zone_keys(zone) for zone in zones)

    def would_take(self, schedule: Schedule) -> bool:
        """Whether a path could pass, to judge by its message alone."""
        path, mappings = schedule.path, self._mappings
        points = set(path.itinerary.attributes)
        zones = [
            mappings.zones.get(a.code) or unknown_zone(a.code)
            for a in path.annotations
            if a.is_system
        ]
        in_doubt = not zones and (schedule.head.reroute or any(p.replacement_bus for p in points))
        return (
            bool(self.days(path.departures(schedule.days)))
            and bool(in_doubt or self.takes_zones(zones or listed_zones(points, mappings)))
            and any(self.takes_operator(mappings.operator(p.operator)) for p in points)
        )

    def select(
        self,
        journeys: Sequence[Journey],
        sources: Sequence[list[PathJourney]],
        guesser: SystemGuesser,
        findings: Findings,
    ) -> tuple[list[Journey], list[list[PathJourney]]]:
        """What --operator and --ids leave of both."""
        if not (self._operators or self._systems):
            return list(journeys), list(sources)

        def takes(trip: Trip, leg: int, equal: list[PathJourney]) -> bool:
            if not self.takes_operator(trip.route.operator):
                return False
            if self.takes_zones(section.zone for section in trip.features.zones):
                return True
            for source in equal:
                if self.takes_zones(zones := guesser.guess(source, leg, trip)):
                    self._guessed |= zones
                    names = sorted({name for zone in zones for name in zone.systems})
                    detail = Text(
                        "{id} is taken to be in {choices}", id=trip.id, choices=", ".join(names)
                    )
                    findings.add(Code.SYSTEM_GUESSED, detail, source.path.file, trip.number)
                    return True
            return False

        kept, behind = [], []
        for journey, equal in zip(journeys, sources, strict=True):
            passing = [(t, takes(t, leg, equal)) for leg, t in enumerate(journey.trips)]
            parts = [
                tuple(t for t, _ in part) for ok, part in groupby(passing, itemgetter(1)) if ok
            ]
            kept += [journey._replace(trips=trips) for trips in parts]
            if parts:
                behind.append(equal)
        return kept, behind

    def check(
        self,
        kept: bool,
        in_window: Sequence[Journey],
        on_all_days: Callable[[], Sequence[Journey]],
        findings: Findings,
    ) -> Text | None:
        """Reports a value that matches nothing. If no trip is left, returns the refusal."""
        if kept and not ((self._operators or self._systems) and self._unmatched(in_window)):
            return None
        everything = on_all_days()
        if not kept:
            operators, zones = self._offered(everything)
            if not (days := union(journey.days for journey in everything)):
                return Text("No path has a journey to publish. Run without filters to see why.")
            systems = sorted({system for zone in zones for system in zone.systems})
            return Text(
                "The filters leave no trip. The input covers {first} to {last}; operators "
                "{choices}; integrated systems {systems}. Change or drop a filter.",
                first=days.first,
                last=days.last,
                choices=", ".join(f"{o.id} ({o.name})" for o in operators),
                systems=", ".join(systems) or Text("none"),
            )
        for option in self._unmatched(everything):
            findings.add(Code.FILTER_UNMATCHED, verbatim(option))
        return None

    def _offered(self, journeys: Sequence[Journey]) -> tuple[list[Operator], set[Zone]]:
        trips = [trip for journey in journeys for trip in journey.trips]
        zones = {section.zone for trip in trips for section in trip.features.zones}
        return sorted({trip.route.operator for trip in trips}), zones | self._guessed

    def _unmatched(self, journeys: Sequence[Journey]) -> list[str]:
        operators, zones = self._offered(journeys)
        of_operators = {own for operator in operators for own in self._keys(operator)}
        of_zones = {own for zone in zones for own in _zone_keys(zone)}
        return [
            *(f"--operator {v}" for own, v in self._operators.items() if own not in of_operators),
            *(f"--ids {value}" for own, value in self._systems.items() if own not in of_zones),
        ]


def _operator_key(value: str) -> str:
    return key(number_code(value, 4))


def _listed(values: Iterable[str], names: Container[str]) -> list[str]:
    """A comma separates values, unless it is part of a name."""
    parts = (
        part for value in values for part in ([value] if key(value) in names else value.split(","))
    )
    return [part.strip() for part in parts if part.strip()] or list(values)


def _zone_keys(zone: Zone) -> set[str]:
    """List the names by which `--ids` finds a zone. For example, JMK finds `IDS JMK`."""
    systems = {key(name) for system in zone.systems for name in (system, system.split()[-1])}
    return systems | {key(zone.id), key(zone.label), key(zone.name)}
