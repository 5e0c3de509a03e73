"""Positions for locations, which messages do not have.

The first source that knows a location wins: the station files, the bundled table by code, the
bundled list by name. A stop that none places is estimated from running times where it lies
between placed points. Running times also expose a position that must be wrong.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain, compress
from operator import attrgetter, sub
from typing import Any, NamedTuple

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.czptt.messages import Itinerary, Location, Path
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import RunningTimes
from cis2gtfs.reference import bundled
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.register import Register
from cis2gtfs.timetable.running import Running
from cis2gtfs.timetable.stations import TWIN_METRES, public_names

# No train covers more ground in a straight line. The slack allows for rounded times, and for
# the length of a station.
_METRES_PER_SECOND = 250 / 3.6
_SLACK_METRES = 3000


class Placement(NamedTuple):
    names: dict[str, str]
    # The codes that have calls.
    called: set[str]
    positions: dict[str, Position]
    estimated: set[str]
    credited: set[str]
    running_times: RunningTimes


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
    paths = [own.schedule.path for own in by_age]
    written: dict[str, str] = {}  # Stations are renamed: the newest message knows best.
    called: set[str] = set()
    latest: dict[int, tuple[Location, ...]] = {}
    for _, stopping in by_age:
        latest[id(stopping.locations)] = latest.pop(id(stopping.locations), stopping.locations)
        called.update(map(stopping.codes.__getitem__, chain.from_iterable(stopping.journeys)))
    for code, name, _, _ in chain.from_iterable(latest.values()):
        written[code] = name or written.get(code, "")
    names = public_names(written, register.names, mappings.station_names)
    return _place(paths, names, called, register.positions, findings)


def _place(
    paths: Sequence[Path],
    names: dict[str, str],
    called: set[str],
    register: Mapping[str, Position],
    findings: Findings,
) -> Placement:
    """`paths` holds one path of each itinerary."""
    table = bundled.by_code()
    positions = {code: register[code] for code in names if code in register}
    coded = [code for code in names if code in table and code not in positions]
    positions |= {code: table[code].position for code in coded}
    named = _by_name(paths, names, positions)
    positions |= named
    for code in sorted(named.keys() & called):
        findings.add(Code.STOP_PLACED_BY_NAME, f"{code} {names[code]}")
    candidates = {code: [position] for code, position in positions.items()}
    running_times = _running_times(paths, positions)
    for code, _ in _misfits(candidates, running_times, positions):
        lat, lon = positions[code]
        findings.add(Code.POSITION_IMPOSSIBLE, f"{code} {names[code]} at {lat}, {lon}")
        if code not in called:
            del positions[code]
    estimates = _estimates(paths, set(called) - positions.keys(), positions)
    credited = {code for code in coded if table[code].credited} | named.keys()
    return Placement(names, called, positions | estimates, set(estimates), credited, running_times)


def _running_times(paths: Iterable[Path], known: Collection[str]) -> RunningTimes:
    seen: set[tuple[str, str, int]] = set()
    for path in paths:
        codes = list(map(attrgetter("code"), path.itinerary.locations))
        usable = list(map(known.__contains__, codes))
        for index in path.itinerary.untimed:
            usable[index] = False
        columns: Sequence[Sequence[Any]] = codes, path.times[::2], path.times[1::2]
        if not all(usable):
            columns = tuple(list(compress(column, usable)) for column in columns)
        seconds = map(sub, columns[1][1:], columns[2])
        seen.update(zip(columns[0], columns[0][1:], seconds, strict=False))
    return {(a, b): seconds for a, b, seconds in sorted(seen) if seconds >= 0}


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
        votes = Counter(
            all(metres(position, other) > reach for other in candidates[there])
            for there, reach in neighbours[code].items()
            if candidates[there]
        )
        return votes[True] / (votes.total() or 1), votes[True]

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
    paths: Sequence[Path], names: Mapping[str, str], positions: Mapping[str, Position]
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
    paths: Iterable[Path], missing: set[str], positions: Mapping[str, Position]
) -> dict[str, Position]:
    """Each estimate comes from the path that is quickest between placed points either side."""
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
