"""What running times tell of positions: which must be wrong, and where a missing one lies."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from cis2gtfs.base import slots
from cis2gtfs.base.geo import Position, metres
from cis2gtfs.czptt.messages import Numbers, TrainPath
from cis2gtfs.model import RunningTimes

# No train covers more ground in a straight line. The slack allows for rounded times, and for
# the length of a station.
_METRES_PER_SECOND = 250 / 3.6
SLACK_METRES = 3000


def longest_running_times(paths: Iterable[TrainPath], known: Container[str]) -> RunningTimes:
    """The longest time that any path takes from each known location to the next."""
    # Paths go together if they pass the same locations, and have a time at the same ones.
    times_of: dict[tuple[tuple[str, ...], tuple[int, ...]], list[Numbers]] = defaultdict(list)
    for path in paths:
        times_of[path.itinerary.codes, path.itinerary.untimed].append(path.times)
    longest: RunningTimes = {}
    for (codes, untimed), of_paths in times_of.items():
        usable = [n for n, code in enumerate(codes) if code in known and n not in untimed]
        for start, end in pairwise(usable):
            way, departure, arrival = (
                (codes[start], codes[end]),
                slots.departure(start),
                slots.arrival(end),
            )
            seconds = max([times[arrival] - times[departure] for times in of_paths])
            if seconds > longest.get(way, -1):
                longest[way] = seconds
    return longest


def misfits(
    candidates: Mapping[str, Sequence[Position]],
    running_times: RunningTimes,
    suspects: Collection[str],
) -> list[tuple[str, Position]]:
    """Find the suspects' positions that are out of reach of half their neighbours or more.

    The worst goes first, which clears the sound neighbours that it had put in doubt.
    """
    reaches = _reaches(running_times, suspects)
    left = {code: list(positions) for code, positions in candidates.items()}

    def doubt(suspect: tuple[str, Position]) -> tuple[float, int]:
        """The share of its neighbours that are out of reach, and their number."""
        code, position = suspect
        too_far = [
            all(metres(position, other) > reach for other in left[neighbour])
            for neighbour, reach in reaches[code].items()
            if left[neighbour]
        ]
        return sum(too_far) / (len(too_far) or 1), sum(too_far)

    everyone = [(code, position) for code in sorted(reaches) for position in left[code]]
    doubtful = [suspect for suspect in everyone if doubt(suspect) > (0, 0)]
    found = []
    while doubtful:
        worst = max(doubtful, key=doubt)
        share, _ = doubt(worst)
        if share < 0.5:
            break
        code, position = worst
        doubtful.remove(worst)
        left[code].remove(position)
        found.append(worst)
    return found


def _reaches(running_times: RunningTimes, codes: Collection[str]) -> dict[str, dict[str, float]]:
    """For each of the codes, how many metres away each of its neighbours can be."""
    reaches: dict[str, dict[str, float]] = {}
    for (start, end), seconds in running_times.items():
        reach = SLACK_METRES + seconds * _METRES_PER_SECOND
        for here, there in (start, end), (end, start):
            if here in codes and here != there:
                known = reaches.setdefault(here, {})
                known[there] = max(reach, known.get(there, 0))
    return reaches


def estimates(
    paths: Iterable[TrainPath], missing: Collection[str], positions: Mapping[str, Position]
) -> dict[str, Position]:
    """Each estimate comes from the path that is quickest between the placed points around it."""
    best: dict[str, tuple[int, Position]] = {}
    for path in paths if missing else ():
        for code, seconds, position in _estimates_on(path, missing, positions):
            best[code] = min((seconds, position), best.get(code, (seconds, position)))
    return {code: position for code, (_, position) in best.items()}


def _estimates_on(
    path: TrainPath, missing: Collection[str], positions: Mapping[str, Position]
) -> Iterator[tuple[str, int, Position]]:
    """Give each missing code, the running time between its placed neighbours, and its position."""
    start: Position | None = None
    # The missing points since the last placed one, with the running time to each.
    between: list[tuple[str, int]] = []
    running = departure = 0
    for point, code in enumerate(path.itinerary.codes):
        if point in path.itinerary.untimed:
            continue
        running += max(path.times[slots.arrival(point)] - departure, 0)
        departure = path.times[slots.departure(point)]
        if end := positions.get(code):
            for passed, seconds in between:
                if start and start != end and 0 < seconds < running:
                    yield passed, running, start.towards(end, seconds / running)
            start, between, running = end, [], 0
        elif code in missing:
            between.append((code, running))
