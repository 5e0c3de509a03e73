"""The times that are published.

No departure is ever later than the source's. A train that may leave once it has arrived
departs at its arrival, except from its first call. Where the clock steps back and the message
says so (§5.12), each earlier time is lowered to the one after it.
"""

from collections.abc import Sequence
from itertools import accumulate
from operator import itemgetter

from cis2gtfs.base.days import clock_text
from cis2gtfs.base.language import Text
from cis2gtfs.timetable.calls import Calls, StoppingPattern


class BackwardTimes(ValueError):
    """The times go back, and the message does not say that they should."""


class Timing:
    """Picks the times of one journey out of those of its path."""

    __slots__ = "_calls", "_early", "_pick", "_stopping"

    def __init__(self, stopping: StoppingPattern, calls: Calls, starts_here: bool) -> None:
        self._stopping = stopping
        # An arrival before the first call, or a departure after the last, is not for passengers.
        slots = [slot for point in calls for slot in (2 * point, 2 * point + 1)]
        slots[0], slots[-1] = slots[1], slots[-2]
        self._calls, self._pick = calls, itemgetter(*slots)
        self._early = [
            (2 * call + 1, 2 * point)
            for call, point in enumerate(calls[:-1])
            if stopping.rules[point].leaves_early and (call or not starts_here)
        ]

    def publish(self, path_times: Sequence[int]) -> tuple[list[int], int]:
        """The times, and the most seconds by which one had to be lowered."""
        times = list(self._pick(path_times))
        in_order = times == sorted(times)
        if not in_order:
            self._check_flags(times)
        for departure, arrival in self._early:
            times[departure] = min(times[departure], path_times[arrival])
        times[0] = times[1]
        if in_order:
            return times, 0
        lowered = list(accumulate(reversed(times), min))[::-1]
        return lowered, max(old - new for old, new in zip(times, lowered, strict=True))

    def _check_flags(self, times: list[int]) -> None:
        for index in range(1, len(times)):
            if times[index] < times[index - 1]:
                first, last = self._calls[(index - 1) // 2], self._calls[index // 2]
                if not any(t.steps_back for t in self._stopping.attributes[first : last + 1]):
                    raise BackwardTimes(
                        Text(
                            "its time goes back from {before} to {after} at {name}",
                            before=clock_text(times[index - 1]),
                            after=clock_text(times[index]),
                            name=self._stopping.locations[last].name,
                        )
                    )
