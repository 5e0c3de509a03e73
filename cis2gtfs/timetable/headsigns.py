"""A headsign is the journey's last call, or the destination abroad if the train goes on there."""

from collections.abc import Sequence

from cis2gtfs.czptt.messages import Location
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.names import without_mark
from cis2gtfs.timetable.calls import Calls, StoppingPattern
from cis2gtfs.timetable.changes import Section
from cis2gtfs.timetable.stations import Stations


def runs_to_the_end(stopping: StoppingPattern, calls: Calls, closed: Sequence[Section]) -> bool:
    """Whether passengers may stay aboard from the journey's last call to the path's last point."""
    last = calls[-1]
    return all(p.mode for p in stopping.rules[last:-1]) and all(b <= last for _, b in closed)


def headsign(
    stopping: StoppingPattern,
    last: int,
    abroad: Location | None,
    stations: Stations,
    mappings: Mappings,
) -> str:
    """`abroad` is the header's destination, for a journey that runs to its path's end."""
    code = stopping.locations[last].code
    if abroad and abroad.abroad and all(abroad.code != p.code for p in stopping.locations[:last]):
        name = mappings.headsigns.get(abroad.code) or stations.name(abroad.code)
        if name := name or without_mark(abroad.name):
            return name
    return mappings.headsigns.get(code) or stations.name(code)
