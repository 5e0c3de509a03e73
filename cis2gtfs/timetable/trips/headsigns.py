"""A headsign is the journey's last call, or the destination abroad if the train goes on there.

The two ends after which a route is named are found in the same way, but under the plan's names.
"""

from collections.abc import Sequence

from cis2gtfs.czptt.messages import Header, Location
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.names import without_mark
from cis2gtfs.timetable.calls.stopping import Calls, Section, StoppingPattern
from cis2gtfs.timetable.places.stations import Stations


def ends_abroad(
    stopping: StoppingPattern, calls: Calls, header: Header, closed: Sequence[Section]
) -> tuple[Location | None, Location | None]:
    """The places abroad, beyond a journey's calls, from which and to which passengers may ride."""
    first, last = calls[0], calls[-1]
    origin, destination = header.origin, header.destination or stopping.ends_abroad_at
    open_before = all(rule.mode for rule in stopping.rules[:first])
    open_before &= all(start >= first for start, _ in closed)
    open_after = all(rule.mode for rule in stopping.rules[last:-1])
    open_after &= all(end <= last for _, end in closed)
    return (
        origin if open_before and _is_beyond(origin, stopping.codes[first:]) else None,
        destination if open_after and _is_beyond(destination, stopping.codes[: last + 1]) else None,
    )


def _is_beyond(end: Location | None, codes: Sequence[str]) -> bool:
    return end is not None and end.abroad and end.code not in codes


def headsign_of(code: str, abroad: Location | None, stations: Stations, mappings: Mappings) -> str:
    """Name the end of a journey: its end abroad if it has one, and else its last call."""
    beyond = abroad and (
        mappings.headsigns.get(abroad.code)
        or stations.name(abroad.code)
        or without_mark(abroad.name)
    )
    return beyond or mappings.headsigns.get(code) or stations.name(code)


def planned_end(code: str, abroad: Location | None, stations: Stations, mappings: Mappings) -> str:
    names = mappings.headsigns, mappings.station_names, stations.planned_names
    beyond = abroad and next(
        (table[abroad.code] for table in names if abroad.code in table), without_mark(abroad.name)
    )
    return beyond or mappings.headsigns.get(code) or stations.planned_name(code)
