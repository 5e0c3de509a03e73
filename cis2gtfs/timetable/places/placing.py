"""Positions for locations, which messages do not have.

The first source that knows a location wins: the station files, the bundled tables by code, and
abroad the bundled list by name. A stop that none places is estimated from running times where it
lies between placed points. Running times also expose a position that must be wrong.
"""

from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import HOME, TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import RunningTimes
from cis2gtfs.reference import bundled
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.names import same_name
from cis2gtfs.reference.register import Register
from cis2gtfs.timetable.places.names import names_in_messages, public_names
from cis2gtfs.timetable.places.running_times import (
    SLACK_METRES,
    estimates,
    longest_running_times,
    misfits,
)
from cis2gtfs.timetable.schedules.plan import Stage
from cis2gtfs.timetable.schedules.publishable import Running

TWIN_METRES = 500


class PositionSource(StrEnum):
    OWN_FILE = "own_file"
    REGISTER = "register"
    WIKIDATA = "wikidata"
    BUNDLED_ABROAD = "bundled_abroad"
    ESTIMATED = "estimated"


class Placement(NamedTuple):
    names: dict[str, str]
    # The names in the annual plan, which a later message does not alter.
    planned_names: dict[str, str]
    # The codes that have calls, each with the first stage in which it does.
    called: dict[str, Stage]
    positions: dict[str, Position]
    # The codes whose positions oblige a feed to credit the bundled tables' sources.
    credited: set[str]
    # Where each position is from.
    sources: dict[str, PositionSource]
    running_times: RunningTimes

    @property
    def estimated(self) -> set[str]:
        return {code for code, source in self.sources.items() if source is PositionSource.ESTIMATED}

    @property
    def unplaced(self) -> set[str]:
        """The codes that have calls and no position."""
        return self.called.keys() - self.positions.keys()


def locate(
    stages: Mapping[Stage, Sequence[Running]],
    register: Register,
    mappings: Mappings,
    findings: Findings,
) -> Placement:
    """The name and the position of each location, even if no train runs there any more."""
    annual, added, running = ([schedule.path for schedule, _ in stages[stage]] for stage in Stage)
    paths = list(dict.fromkeys([*running, *annual, *added]))
    names, planned_names = (
        public_names(names_in_messages(some), register.names, mappings.station_names)
        for some in (paths, annual)
    )
    called = {code: stage for stage in reversed(Stage) for code in _called(stages[stage])}
    positions, sources = _by_code(names, register)
    named = _by_name(paths, names, positions)
    positions |= named
    sources |= dict.fromkeys(named, PositionSource.BUNDLED_ABROAD)
    for code in sorted(named.keys() & called.keys()):
        findings.add(Code.STOP_PLACED_BY_NAME, verbatim(code, names[code]))
    credited = {code for code in sources if code in named or _is_credited(code, register)}
    running_times = longest_running_times(running, positions)
    for code in _impossible(positions, running_times, names, findings):
        if code not in called:
            del positions[code]
    stops = {code: positions[code] for code in sorted(called) if code in positions}
    for code, estimate in sorted(estimates(paths, called.keys() - stops.keys(), positions).items()):
        if twin := _namesake_near(estimate, names[code], stops, names):
            positions[code], sources[code] = positions[twin], sources[twin]
            findings.add(Code.STOP_PLACED_BY_NAME, verbatim(code, names[code]))
        else:
            positions[code], sources[code] = estimate, PositionSource.ESTIMATED
    return Placement(
        names=names,
        planned_names=planned_names,
        called=called,
        positions=positions,
        credited=credited,
        sources=sources,
        running_times=running_times,
    )


def _called(paths: Iterable[Running]) -> set[str]:
    patterns = {schedule.path.itinerary: stopping for schedule, stopping in paths}.values()
    return {
        pattern.codes[point]
        for pattern in patterns
        for calls in pattern.journeys
        for point in calls
    }


def _by_code(
    codes: Iterable[str], register: Register
) -> tuple[dict[str, Position], dict[str, PositionSource]]:
    positions, sources = {}, {}
    for code in codes:
        if code in register.positions:
            positions[code] = register.positions[code]
            from_user = code in register.own_rows
            sources[code] = PositionSource.OWN_FILE if from_user else PositionSource.REGISTER
        elif station := bundled.by_code().get(code):
            positions[code] = station.position
            czech = code.startswith(HOME)
            sources[code] = PositionSource.WIKIDATA if czech else PositionSource.BUNDLED_ABROAD
    return positions, sources


def _is_credited(code: str, register: Register) -> bool:
    return code not in register.positions and bundled.by_code()[code].credited


def _by_name(
    paths: Sequence[TrainPath], names: Mapping[str, str], positions: Mapping[str, Position]
) -> dict[str, Position]:
    """A name places a location if running times leave one place of that name."""
    matches = {
        code: found
        for code, name in names.items()
        if code not in positions and (found := bundled.by_name(code[:2], name))
    }
    candidates = {code: [position] for code, position in positions.items()} | matches
    itineraries = {path.itinerary for path in paths}
    concerned = {
        itinerary for itinerary in itineraries if not matches.keys().isdisjoint(itinerary.codes)
    }
    near = [path for path in paths if path.itinerary in concerned]
    wrong = misfits(candidates, longest_running_times(near, candidates), matches)
    placed = {}
    for code, found in matches.items():
        fitting = [position for position in found if (code, position) not in wrong]
        if fitting and all(metres(fitting[0], other) <= TWIN_METRES for other in fitting):
            placed[code] = fitting[0]
    return placed


def _impossible(
    positions: Mapping[str, Position],
    running_times: RunningTimes,
    names: Mapping[str, str],
    findings: Findings,
) -> list[str]:
    """Report the locations that no train could reach in its running time, and list them."""
    candidates = {code: [position] for code, position in positions.items()}
    wrong = misfits(candidates, running_times, positions)
    for code, (lat, lon) in wrong:
        detail = Text(
            "{code} {name} at {position}", code=code, name=names[code], position=f"{lat}, {lon}"
        )
        findings.add(Code.POSITION_IMPOSSIBLE, detail)
    return [code for code, _ in wrong]


def _namesake_near(
    estimate: Position, name: str, stops: Mapping[str, Position], names: Mapping[str, str]
) -> str | None:
    """A large station has several codes, and a table may know only one of them."""
    for code, position in stops.items():
        if same_name(name, names[code]) and metres(estimate, position) < SLACK_METRES:
            return code
    return None
