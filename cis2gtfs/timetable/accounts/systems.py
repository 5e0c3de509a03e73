"""The integrated systems of a trip that neither states nor inherits any, for --ids alone.

A reroute whose original is absent, or a path with a bus, is judged by its line's row in lines.csv,
by other trains of its line code, and by the stations where other trains are in a system. Any other
path is judged by that row only. Labels play no part: four regions have an S1.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

from cis2gtfs.czptt.messages import Attributes
from cis2gtfs.model import Kind, Mode, TariffArea, Trip
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.note_sections import locate_annotations
from cis2gtfs.timetable.schedules.publishable import Running
from cis2gtfs.timetable.trips.path_journeys import PathJourney

# Such trains pass through regions without joining their tariffs.
_APART = (Kind.LONG_DISTANCE, Kind.NIGHT)


def listed_areas(points: Iterable[Attributes], mappings: Mappings) -> set[TariffArea]:
    """The systems that lines.csv gives for the lines of those points."""
    names = {name for point in points for name in mappings.line_systems.get(point.line, ())}
    return {TariffArea(name, (name,), name, name) for name in names}


class SystemGuesser:
    def __init__(self, running: Iterable[Running], mappings: Mappings) -> None:
        self._running = running
        self._mappings = mappings

    @cached_property
    def _evidence(self) -> tuple[dict[str, set[TariffArea]], dict[str, set[TariffArea]]]:
        """The tariff areas that paths state, by line code and by location."""
        by_line: dict[str, set[TariffArea]] = {}
        by_location: dict[str, set[TariffArea]] = {}
        stated = {
            (schedule.path.itinerary, schedule.path.annotations): stopping
            for schedule, stopping in self._running
            if not schedule.replaces
        }
        for (_, annotations), stopping in stated.items():
            located, _ = locate_annotations(self._mappings, annotations, stopping.codes)
            for first, last, area, _ in located:
                if isinstance(area, TariffArea):
                    for attributes in stopping.attributes[first:last]:
                        by_line.setdefault(attributes.line, set()).add(area)
                    for location in stopping.locations[first : last + 1]:
                        by_location.setdefault(location.code, set()).add(area)
        by_line.pop("", None)
        return by_line, by_location

    def guess(self, journey: PathJourney, index: int, trip: Trip) -> set[TariffArea]:
        """Guess the integrated systems of one leg of the journey."""
        path, layout = journey.path, journey.layout
        head = journey.schedule.head
        # If only the head has systems, the path inherited none because it no longer reaches them.
        if path.states_systems or head.states_systems:
            return set()
        calls = layout.calls_of(layout.legs[index])
        points = [path.itinerary.attributes[point] for point in calls[:-1]]
        areas = listed_areas(points, self._mappings)
        if not head.reroute and (journey.schedule.replaces or trip.route.mode is not Mode.BUS):
            return areas
        by_line, by_location = self._evidence
        at = [by_location.get(path.itinerary.locations[point].code, set()) for point in calls]
        of_line = {area for point in points for area in by_line.get(point.line, ())}
        areas |= {area for here in at for area in here if area in of_line}
        if trip.kind not in _APART:
            for here, there in pairwise(at):
                systems = {system for area in there for system in area.systems}
                areas |= {area for area in here if not systems.isdisjoint(area.systems)}
        return areas
