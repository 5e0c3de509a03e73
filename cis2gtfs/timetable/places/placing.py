"""Positions for locations, which messages do not have.

The first source that knows a location wins: the station files, the bundled tables by code, and
abroad the bundled list by name. A stop that none places is estimated from running times where it
lies between placed points. Running times also expose a position that must be wrong.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from enum import StrEnum
from itertools import chain, pairwise
from operator import attrgetter, sub
from typing import NamedTuple

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import HOME, Itinerary, Location, Numbers, TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import RunningTimes
from cis2gtfs.reference import bundled
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.names import public_name, same_name
from cis2gtfs.reference.register import Register
from cis2gtfs.timetable.schedules.publishable import Running

TWIN_METRES = 500

# No train covers more ground in a straight line. The slack allows for rounded times, and for
# the length of a station.
_METRES_PER_SECOND = 250 / 3.6
_SLACK_METRES = 3000


class PositionSource(StrEnum):
    OWN_FILE = "own_file"
    REGISTER = "register"
    WIKIDATA = "wikidata"
    BUNDLED_ABROAD = "bundled_abroad"
    ESTIMATED = "estimated"


class Placement(NamedTuple):
    names: dict[str, str]
    # The codes that have calls.
    called: set[str]
    positions: dict[str, Position]
    estimated: set[str]
    credited: set[str]
    # Where each position is from.
    sources: dict[str, PositionSource]
    running_times: RunningTimes

    @property
    def unplaced(self) -> set[str]:
        """The codes that have calls and no position."""
        return self.called - self.positions.keys()


def locate(
    running: Sequence[Running], register: Register, mappings: Mappings, findings: Findings
) -> Placement:
    """The name and the position of each location. `running` is ordered by id."""
    # The newest path of each itinerary. Of equals, the last has the highest id.
    newest: dict[Itinerary, Running] = {}
    for own in running:
        path = own.schedule.path
        if path.created >= newest.setdefault(path.itinerary, own).schedule.path.created:
            newest[path.itinerary] = own
    by_age = sorted(newest.values(), key=lambda r: (r.schedule.path.created, r.schedule.path.id))
    paths = [own.schedule.path for own in running]
    written: dict[str, str] = {}  # Stations are renamed: the newest message knows best.
    called: set[str] = set()
    latest: dict[int, tuple[Location, ...]] = {}
    for _, stopping in by_age:
        latest[id(stopping.locations)] = latest.pop(id(stopping.locations), stopping.locations)
        called.update(map(stopping.codes.__getitem__, chain.from_iterable(stopping.journeys)))
    for code, name, _, _ in chain.from_iterable(latest.values()):
        written[code] = name or written.get(code, "")
    names = public_names(written, register.names, mappings.station_names)
    return _place(paths, names, called, register, findings)


def public_names(
    in_messages: Mapping[str, str], in_register: Mapping[str, str], chosen: Mapping[str, str]
) -> dict[str, str]:
    """Where no register has a station, the bundled table stands in for one.

    Abroad, its name is used outright. Its Czech names only spell out a message's abbreviations.
    """
    table = {code: own.name for code, own in bundled.by_code().items() if code not in in_register}
    known = {code: name for code, name in table.items() if not code.startswith(HOME)} | dict(chosen)
    in_full = table | dict(in_register)
    return {
        code: known.get(code) or public_name(name, in_full.get(code, "")) or code
        for code, name in in_messages.items()
    }


def _place(
    paths: Sequence[TrainPath],
    names: dict[str, str],
    called: set[str],
    register: Register,
    findings: Findings,
) -> Placement:
    table = bundled.by_code()
    positions = {code: register.positions[code] for code in names if code in register.positions}
    sources = {
        c: PositionSource.OWN_FILE if c in register.own_rows else PositionSource.REGISTER
        for c in positions
    }
    coded = [code for code in names if code in table and code not in positions]
    positions |= {code: table[code].position for code in coded}
    named = _by_name(paths, names, positions)
    positions |= named
    for code in sorted(named.keys() & called):
        findings.add(Code.STOP_PLACED_BY_NAME, verbatim(code, names[code]))
    candidates = {code: [position] for code, position in positions.items()}
    running_times = _running_times(paths, positions)
    for code, _ in _misfits(candidates, running_times, positions):
        lat, lon = positions[code]
        findings.add(
            Code.POSITION_IMPOSSIBLE,
            Text(
                "{code} {name} at {position}", code=code, name=names[code], position=f"{lat}, {lon}"
            ),
        )
        if code not in called:
            del positions[code]
    estimates = _estimates(paths, set(called) - positions.keys(), positions)
    for code in (*coded, *named):
        at_home = code.startswith(HOME)
        sources[code] = PositionSource.WIKIDATA if at_home else PositionSource.BUNDLED_ABROAD
    for code, estimate in sorted(estimates.items()):
        # A large station has several codes, and a table may know only one of them.
        near = (
            c
            for c in sorted(called)
            if c in positions and metres(estimate, positions[c]) < _SLACK_METRES
        )
        if twin := next((other for other in near if same_name(names[code], names[other])), None):
            positions[code], sources[code] = positions[twin], sources[twin]
            findings.add(Code.STOP_PLACED_BY_NAME, verbatim(code, names[code]))
            del estimates[code]
    sources |= dict.fromkeys(estimates, PositionSource.ESTIMATED)
    credited = {code for code in coded if table[code].credited} | named.keys()
    return Placement(
        names, called, positions | estimates, set(estimates), credited, sources, running_times
    )


def _running_times(paths: Iterable[TrainPath], known: Collection[str]) -> RunningTimes:
    """The longest time that any path takes from each known location to the next."""
    # The paths through the same locations are gone through together, with their times end to end.
    alike: dict[tuple[int, tuple[int, ...]], tuple[Itinerary, Numbers]] = {}
    for path in paths:
        points = path.itinerary
        if group := alike.get(key := (id(points.locations), points.untimed)):
            group[1].extend(path.times)
        else:
            alike[key] = points, path.times[:]
    longest: RunningTimes = {}
    for points, times in alike.values():
        usable = [
            (n, at.code)
            for n, at in enumerate(points.locations)
            if at.code in known and n not in points.untimed
        ]
        width = 2 * len(points.locations)
        for (start, a), (end, b) in pairwise(usable):
            seconds = max(map(sub, times[2 * end :: width], times[2 * start + 1 :: width]))
            if seconds > longest.get((a, b), -1):
                longest[a, b] = seconds
    return longest


def _misfits(
    candidates: dict[str, list[Position]], links: RunningTimes, suspects: Collection[str]
) -> list[tuple[str, Position]]:
    """Removes the suspects' positions that are out of reach of half their neighbours or more.

    The worst goes first, which clears the sound neighbours that it had put in doubt.
    """
    neighbours: dict[str, dict[str, float]] = {}
    for (a, b), seconds in links.items():
        reach = _SLACK_METRES + seconds * _METRES_PER_SECOND
        for here, there in (a, b), (b, a):
            if here in suspects and here != there:
                known = neighbours.setdefault(here, {})
                known[there] = max(reach, known.get(there, 0))

    def doubt(code: str, position: Position) -> tuple[float, int]:
        too_far = [
            all(metres(position, other) > reach for other in candidates[there])
            for there, reach in neighbours[code].items()
            if candidates[there]
        ]
        return sum(too_far) / (len(too_far) or 1), sum(too_far)

    doubtful = [(code, p) for code in sorted(neighbours) for p in candidates[code]]
    doubtful = [item for item in doubtful if doubt(*item)[1]]
    removed = []
    while doubtful:
        worst = max(doubtful, key=lambda item: doubt(*item))
        if doubt(*worst)[0] < 0.5:
            break
        doubtful.remove(worst)
        candidates[worst[0]].remove(worst[1])
        removed.append(worst)
    return removed


def _by_name(
    paths: Sequence[TrainPath], names: Mapping[str, str], positions: Mapping[str, Position]
) -> dict[str, Position]:
    matches = {
        code: found
        for code, name in names.items()
        if code not in positions and name and (found := bundled.by_name(code[:2], name))
    }
    if not matches:
        return {}
    candidates = {code: [position] for code, position in positions.items()} | matches
    near = [
        p
        for p in paths
        if not matches.keys().isdisjoint(map(attrgetter("code"), p.itinerary.locations))
    ]
    _misfits(candidates, _running_times(near, candidates), matches)
    return {
        code: found[0]
        for code, found in matches.items()
        if found and all(metres(found[0], other) <= TWIN_METRES for other in found)
    }


def _estimates(
    paths: Iterable[TrainPath], missing: set[str], positions: Mapping[str, Position]
) -> dict[str, Position]:
    """Estimate the missing positions from running times.

    Each comes from the path that is quickest between the placed points on either side.
    """
    best: dict[str, tuple[int, Position]] = {}
    for path in paths if missing else ():
        points, times = path.itinerary, path.times
        start: Position | None = None
        # The points since the last placed one, with the running time to each.
        between: list[tuple[str, int]] = []
        running = departure = 0
        for index, location in enumerate(points.locations):
            if index in points.untimed:
                continue
            running += max(times[2 * index] - departure, 0)
            departure = times[2 * index + 1]
            if end := positions.get(location.code):
                for code, seconds in between:
                    if start and start != end and 0 < seconds < running:
                        estimate = running, start.towards(end, seconds / running)
                        best[code] = min(estimate, best.get(code, estimate))
                start, between, running = end, [], 0
            elif location.code in missing:
                between.append((location.code, running))
    return {code: position for code, (_, position) in best.items()}
