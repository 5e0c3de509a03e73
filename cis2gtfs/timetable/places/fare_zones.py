"""A section states the fare zone of its hops, so a station between two zones is in both sections.

It lies in the inner one. For example, Praha to Kolín is in zone 6, and the way on is in zone 7. So
Kolín is in zone 6, even for a train that starts there.
"""

from collections.abc import Iterable

from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.model import TariffArea
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.note_sections import section_of
from cis2gtfs.timetable.places.stations import Stations


def fare_zones(
    paths: Iterable[TrainPath], stations: Stations, mappings: Mappings
) -> dict[str, TariffArea]:
    """The fare zone of each station, by its code, where any of the paths states one."""
    rings = {code: zone for code, zone in mappings.areas.items() if zone.ring}
    stated: set[tuple[str, TariffArea]] = set()
    for itinerary, annotations in {(path.itinerary, path.annotations) for path in paths}:
        codes = itinerary.codes
        for entry in annotations:
            # A section whose ends had to be guessed would spread its zone too far.
            if (
                entry.is_system
                and entry.code in rings
                and entry.start in codes
                and entry.end in codes
            ):
                first, last = section_of(entry, codes, []) or (0, -1)
                stated.update((code, rings[entry.code]) for code in codes[first : last + 1])
    outermost_first = sorted(stated, key=lambda item: (item[1].ring, item[1].id), reverse=True)
    return {stations.station_code(code): zone for code, zone in outermost_first}
