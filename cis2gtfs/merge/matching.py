"""Which of our trains each trip of another feed is.

A trip is one of our trains if the two call at the same places in the same order on a common day,
either at about the same times or under the same number. On any day, the best fit takes its section
of the trip and of the train, and no worse fit gets either. For example, a fast train is not taken
for the stopping train four minutes behind it, if either has a better fit. But portions that run
coupled, at the very same times, may share a section. Where two of our trains fit equally, neither
is matched.

A trip that starts where ours ends, or ends where ours starts, shares only that call. It is the same
train if it has the same number, or if it leaves when ours is to leave for the same destination.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from cis2gtfs.base.days import DAY, NO_DAYS, Days, union
from cis2gtfs.base.text import fold
from cis2gtfs.merge.fits import CLOSE_SECONDS, Fit, Timetable
from cis2gtfs.merge.places import Stop
from cis2gtfs.merge.trains import Train
from cis2gtfs.merge.trips import Trip

_COUPLED_SECONDS = 60


class Matches(NamedTuple):
    # The fits that hold, the best first. Each has only the days on which it does.
    fits: dict[Trip, list[Fit]]
    # The trips that two of our trains fit equally, with those trains.
    ambiguous: dict[Trip, list[Train]]


def match(
    trips: Sequence[Trip],
    trains: Iterable[Train],
    near: Mapping[str, Sequence[str]],
    stops: Mapping[str, Stop],
) -> Matches:
    timetable, claims = Timetable(trains, near), _Claims()
    days = _days_of_whole_train(trips)
    possible = [fit for trip in trips for fit in timetable.fits(trip, days(trip))]
    claims.grant(fit for fit in possible if _is_same_train(fit, near, stops))
    # A reroute or a bus of ours may be far off the trip's times. Its number then tells it.
    numbers = {
        trip: {number for fit in fits for number in fit.train.numbers}
        for trip, fits in claims.granted.items()
    }
    claims.grant(
        fit
        for fit in possible
        if not fit.train.numbers.isdisjoint(numbers.get(fit.trip, ()))
        and (len(fit.calls) > 1 or any(fit.calls[0] in f.calls for f in claims.granted[fit.trip]))
    )
    return Matches(dict(claims.granted), dict(claims.ambiguous))


def _days_of_whole_train(trips: Iterable[Trip]) -> Callable[[Trip], Days]:
    """A feed may have a trip for each period of one train. Their names and calls are then equal."""

    def train(trip: Trip) -> object:
        return trip.name or trip, tuple(call[:3] for call in trip.calls)

    days: dict[object, Days] = defaultdict(Days)
    for trip in trips:
        days[train(trip)] |= trip.days
    return lambda trip: days[train(trip)]


def _is_same_train(fit: Fit, near: Mapping[str, Sequence[str]], stops: Mapping[str, Stop]) -> bool:
    if len(fit.visits) > 1:
        return fit.is_close or fit.same_number or fit.is_retimed
    ((index, at),) = fit.visits.items()
    trip, visits = fit.trip, fit.train.visits
    leads_on = index == 0 and at == len(visits) - 1
    if not (leads_on or (index == len(trip.calls) - 1 and at == 0)):
        return False
    neighbour = trip.calls[1 if leads_on else -2].stop
    if any(visit.station in near.get(neighbour, ()) for visit in visits):
        return False  # It runs back the way that ours came.
    towns = {_town(trip.headsign), _town(stops[trip.calls[-1].stop].name)} - {""}
    ours = _town(fit.train.trips[-1].headsign)
    goes_beyond = ours in towns and ours != _town(stops[visits[-1].station].name)
    return fit.same_number or (leads_on and goes_beyond and fit.apart[0] <= CLOSE_SECONDS)


def _town(name: str) -> str:
    """Wien Hbf and Wien Hauptbahnhof are one destination."""
    return next(iter(fold(name).replace("-", " ").replace(",", " ").split()), "")


class _Claims:
    def __init__(self) -> None:
        self.granted: dict[Trip, list[Fit]] = defaultdict(list)
        self.ambiguous: dict[Trip, list[Train]] = defaultdict(list)
        # These have the ambiguous fits too, so that a worse one does not take their place.
        self._of_trip: dict[Trip, list[Fit]] = defaultdict(list)
        self._of_train: dict[Train, list[Fit]] = defaultdict(list)

    def grant(self, fits: Iterable[Fit]) -> None:
        best_first = sorted(fits, key=lambda fit: (fit.rank, -fit.trip.row), reverse=True)
        for (_, trip), group in groupby(best_first, lambda fit: (fit.rank, fit.trip)):
            equal = [free for fit in group if (free := _on(fit, fit.days - self._taken(fit))).days]
            for fit in equal:
                rivals = (other.days for other in equal if _are_rivals(fit, other))
                if doubtful := fit.days & union(rivals):
                    self.ambiguous[trip].append(fit.train)
                if fit.days - doubtful:
                    self.granted[trip].append(_on(fit, fit.days - doubtful))
                self._of_trip[trip].append(fit)
                self._of_train[fit.train].append(fit)

    def _taken(self, fit: Fit) -> Days:
        """The days on which a better fit has its section of the trip, or of the train."""
        days = NO_DAYS
        for better in self._of_trip.get(fit.trip, ()):
            within = fit.calls[0] in better.calls and fit.calls[-1] in better.calls
            if within or (_overlap(fit.calls, better.calls) and not _ours_coupled(fit, better)):
                days |= better.days
        for better in self._of_train.get(fit.train, ()):
            if _overlap(fit.visited, better.visited) and not _theirs_coupled(fit, better):
                days |= better.days.shifted(better.shift - fit.shift)
        return days


def _on(fit: Fit, days: Days) -> Fit:
    return Fit(fit.trip, fit.train, fit.shift, days, fit.visits, fit.apart)


def _overlap(a: range, b: range) -> bool:
    """Whether two stretches of calls share a hop."""
    return a[0] < b[-1] and b[0] < a[-1]


def _are_rivals(a: Fit, b: Fit) -> bool:
    """Two paths of ours under one number are one train, and no choice."""
    different = a.train is not b.train and a.train.numbers.isdisjoint(b.train.numbers)
    return different and (a.calls == b.calls or _overlap(a.calls, b.calls))


def _ours_coupled(a: Fit, b: Fit) -> bool:
    """Whether two of our trains run together where both fit one trip."""
    times = (
        {index: fit.train.visits[at][1:3] for index, at in fit.visits.items()} for fit in (a, b)
    )
    return _together(*times)


def _theirs_coupled(a: Fit, b: Fit) -> bool:
    """Whether two trips run together where both fit one of our trains."""
    times = ({at: fit.trip.calls[index][1:3] for index, at in fit.visits.items()} for fit in (a, b))
    return _together(*times)


def _together(a: Mapping[int, tuple[int, int]], b: Mapping[int, tuple[int, int]]) -> bool:
    """Portions may arrive apart where they are coupled, and leave apart where they are divided."""
    return all(
        any(
            (first - second + _COUPLED_SECONDS) % DAY <= 2 * _COUPLED_SECONDS
            for first, second in zip(a[place], b[place], strict=True)
        )
        for place in a.keys() & b.keys()
    )
