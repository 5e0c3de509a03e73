"""The filters --from, --to, --operator and --ids. A trip is kept whole or not at all."""

from collections.abc import Callable, Container, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from cis2gtfs.base.days import Window, union
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.base.text import key, number_code
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Journey, Operator, TariffArea, Trip
from cis2gtfs.reference.mappings import Mappings, unknown_area
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.accounts.systems import SystemGuesser, listed_areas
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.path_journeys import PathJourney


class Selected(NamedTuple):
    journeys: list[Journey]
    # For each journey of which any part is kept, the journeys that it was merged from.
    sources: list[list[PathJourney]]
    # The tariff areas of the trips that were kept on a guess.
    guessed: set[TariffArea]


class Filter:
    def __init__(self, settings: Settings, window: Window, mappings: Mappings) -> None:
        names = {key(operator.name) for operator in mappings.operators.values()}
        self._operators = {_operator_key(v): v for v in _listed(settings.operators, names)}
        self._systems = {key(value): value for value in _listed(settings.ids, ())}
        self._mappings = mappings
        self._window = window

    def takes_operator(self, operator: Operator) -> bool:
        return not self._operators or not self._keys(operator).isdisjoint(self._operators)

    def _keys(self, operator: Operator) -> set[str]:
        short = self._mappings.abbreviations.get(operator.id) or operator.id
        return {key(operator.id), key(operator.name), key(short)}

    def takes_areas(self, areas: Iterable[TariffArea]) -> bool:
        return not self._systems or any(self._systems.keys() & _area_keys(area) for area in areas)

    def would_take(self, schedule: Schedule) -> bool:
        """Whether a path could pass, to judge by its message alone."""
        path, mappings = schedule.path, self._mappings
        points = set(path.itinerary.attributes)
        areas = [
            mappings.areas.get(a.code) or unknown_area(a.code)
            for a in path.annotations
            if a.is_system
        ]
        in_doubt = not areas and (schedule.head.reroute or any(p.replacement_bus for p in points))
        return (
            bool(self._window.cut(path.departures(schedule.days)))
            and bool(in_doubt or self.takes_areas(areas or listed_areas(points, mappings)))
            and any(self.takes_operator(mappings.operator(p.operator)) for p in points)
        )

    def select(
        self,
        journeys: Sequence[Journey],
        sources: Sequence[list[PathJourney]],
        guesser: SystemGuesser,
        findings: Findings,
    ) -> Selected:
        """What --operator and --ids leave of the journeys."""
        if not (self._operators or self._systems):
            return Selected(list(journeys), list(sources), set())
        selected = Selected([], [], set())
        for journey, equal in zip(journeys, sources, strict=True):
            taken = set()
            for leg, trip in enumerate(journey.trips):
                if not self.takes_operator(trip.route.operator):
                    continue
                if self.takes_areas(section.area for section in trip.features.areas):
                    taken.add(trip.id)
                elif areas := self._guess(trip, leg, equal, guesser, findings):
                    taken.add(trip.id)
                    selected.guessed.update(areas)
            selected.journeys.extend(_parts(journey, taken))
            if taken:
                selected.sources.append(equal)
        return selected

    def _guess(
        self,
        trip: Trip,
        leg: int,
        sources: Iterable[PathJourney],
        guesser: SystemGuesser,
        findings: Findings,
    ) -> set[TariffArea]:
        """The tariff areas that a trip is guessed to be in, if a wanted one is among them."""
        for source in sources:
            if self.takes_areas(areas := guesser.guess(source, leg, trip)):
                names = ", ".join(sorted({name for area in areas for name in area.systems}))
                detail = Text("{id} is taken to be in {choices}", id=trip.id, choices=names)
                findings.add(Code.SYSTEM_GUESSED, detail, source.path.file, trip.number)
                return areas
        return set()

    def check(
        self,
        selected: Selected,
        in_window: Sequence[Journey],
        on_all_days: Callable[[], Sequence[Journey]],
        findings: Findings,
    ) -> Text | None:
        """Reports a value that matches nothing. If no trip is left, returns the refusal."""
        if selected.journeys and not self._unmatched(in_window, selected.guessed):
            return None
        everything = on_all_days()
        if not selected.journeys:
            operators, areas = _offered(everything)
            if not (days := union(journey.days for journey in everything)):
                return Text("No path has a journey to publish. Run without filters to see why.")
            systems = sorted({system for area in areas for system in area.systems})
            return Text(
                "The filters leave no trip. The input covers {first} to {last}; operators "
                "{choices}; integrated systems {systems}. Change or drop a filter.",
                first=days.first,
                last=days.last,
                choices=", ".join(f"{o.id} ({o.name})" for o in operators),
                systems=", ".join(systems) or Text("none"),
            )
        for option in self._unmatched(everything, selected.guessed):
            findings.add(Code.FILTER_UNMATCHED, verbatim(option))
        return None

    def _unmatched(self, journeys: Sequence[Journey], guessed: set[TariffArea]) -> list[str]:
        operators, areas = _offered(journeys)
        of_operators = {name for operator in operators for name in self._keys(operator)}
        of_areas = {name for area in areas | guessed for name in _area_keys(area)}
        return [
            *(f"--operator {v}" for name, v in self._operators.items() if name not in of_operators),
            *(f"--ids {value}" for name, value in self._systems.items() if name not in of_areas),
        ]


def _parts(journey: Journey, taken: Container[str]) -> list[Journey]:
    """Make a journey of each unbroken series of its trips that are taken."""
    series = groupby(journey.trips, lambda trip: trip.id in taken)
    return [journey._replace(trips=tuple(trips)) for is_taken, trips in series if is_taken]


def _offered(journeys: Sequence[Journey]) -> tuple[list[Operator], set[TariffArea]]:
    trips = [trip for journey in journeys for trip in journey.trips]
    areas = {section.area for trip in trips for section in trip.features.areas}
    return sorted({trip.route.operator for trip in trips}), areas


def _operator_key(value: str) -> str:
    return key(number_code(value, 4))


def _listed(values: Iterable[str], names: Container[str]) -> list[str]:
    """A comma separates values, unless it is part of a name."""
    parts = (
        part for value in values for part in ([value] if key(value) in names else value.split(","))
    )
    return [part.strip() for part in parts if part.strip()] or list(values)


def _area_keys(area: TariffArea) -> set[str]:
    """List the names by which `--ids` finds a tariff area. For example, JMK finds `IDS JMK`."""
    systems = {key(name) for system in area.systems for name in (system, system.split()[-1])}
    return systems | {key(area.id), key(area.label), key(area.name)}
