"""The times that are published.

No departure is ever later than the source's. A train that may leave once it has arrived departs
at its arrival, except from its first call. Where the clock steps back, each earlier time is lowered
to the one after it. `soundness.py` has already rejected the paths that step back too far.
"""

from collections.abc import Sequence
from itertools import accumulate
from operator import itemgetter

from cis2gtfs.base.days import DAY, Days
from cis2gtfs.timetable.calls.stopping import Calls, StoppingPattern

HOUR = 3600


def slots_of(calls: Calls, runs_on: bool) -> list[int]:
    """Where a path's times have the arrival and the departure of each call.

    The arrival at the first call is not for passengers. Nor is the departure from the last, unless
    the train runs on abroad.
    """
    slots = [slot for point in calls for slot in (2 * point, 2 * point + 1)]
    slots[0], slots[-1] = slots[1], slots[-1 if runs_on else -2]
    return slots


def in_real_time(times: Sequence[int], days: Days) -> tuple[Sequence[int], int | None]:
    """Read a step back within the hour that repeats in autumn as the clock change that it is.

    For example, 02:50 and then 02:10 on the last Sunday of October become 02:50 and 03:10. The
    second result is the moment of the change, or None if the times are left as they are.
    """
    if days.bits == 1:  # On any other day, the same times would be a fault.
        for slot in range(1, len(times)):
            if times[slot] < times[slot - 1]:
                later, after = divmod(times[slot], DAY)
                day, change = days.shifted(later).first, later * DAY + 3 * HOUR
                autumn = day.month == 10 and day.day > 24 and day.weekday() == 6
                if autumn and after >= 2 * HOUR and times[slot - 1] <= change:
                    return [*times[:slot], *(time + HOUR for time in times[slot:])], change
    return times, None


def on_the_station_clock(real: Sequence[int], change: int) -> list[int]:
    """The clock shows an hour twice, but a timetable cannot go back. So it stands still there."""
    return list(accumulate((time - HOUR * (time >= change) for time in real), max))


class Timing:
    """Picks the times of one journey out of those of its path."""

    __slots__ = "_early", "_pick"

    def __init__(
        self, stopping: StoppingPattern, calls: Calls, starts_here: bool, runs_on: bool
    ) -> None:
        self._pick = itemgetter(*slots_of(calls, runs_on))
        self._early = [
            (2 * call + 1, 2 * point)
            for call, point in enumerate(calls)
            if stopping.rules[point].leaves_early and (call or not starts_here)
        ]

    def publish(self, path_times: Sequence[int]) -> tuple[list[int], int]:
        """Return the journey's times, and the most seconds by which one had to be lowered."""
        times = list(self._pick(path_times))
        for departure, arrival in self._early:
            times[departure] = min(times[departure], path_times[arrival])
        times[0] = times[1]
        if times == sorted(times):
            return times, 0
        lowered = list(accumulate(reversed(times), min))[::-1]
        return lowered, max(old - new for old, new in zip(times, lowered, strict=True))
