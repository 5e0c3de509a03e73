"""The times that are published.

No departure is ever later than the source's. A train that may leave once it has arrived departs
at its arrival, except from its first call. Where the clock steps back, each earlier time is lowered
to the one after it. `repair_times` has already rejected the paths that step back too far.

For example, the train may leave B early, and reaches C before it left B:

    message     A 08:00    B 08:10/08:14    C 08:09
    published   A 08:00    B 08:09/08:09    C 08:09
"""

from collections.abc import Sequence
from datetime import date
from itertools import accumulate

from cis2gtfs.base import slots
from cis2gtfs.base.days import DAY, Days
from cis2gtfs.timetable.calls.stopping import Calls, StoppingPattern

HOUR = 3600


def slots_of(calls: Calls, runs_on: bool) -> list[int]:
    """Where a path's times have the arrival and the departure of each call.

    The arrival at the first call is not for passengers. Nor is the departure from the last, unless
    the train runs on abroad.
    """
    found = [slot for point in calls for slot in (slots.arrival(point), slots.departure(point))]
    found[0] = slots.departure(calls[0])
    if not runs_on:
        found[-1] = slots.arrival(calls[-1])
    return found


def in_real_time(times: Sequence[int], days: Days) -> tuple[Sequence[int], int | None]:
    """Read a step back within the hour that repeats in autumn as the clock change that it is.

    For example, 02:50 and then 02:10 on the last Sunday of October become 02:50 and 03:10. The
    second result is the moment of the change, or None if the times are left as they are.
    """
    if len(days) > 1:  # On any other day, the same times would be a fault.
        return times, None
    for slot in range(1, len(times)):
        if times[slot] < times[slot - 1]:
            days_later, clock = divmod(times[slot], DAY)
            day, change = days.shifted(days_later).first, days_later * DAY + 3 * HOUR
            if _summer_time_ends(day) and clock >= 2 * HOUR and times[slot - 1] <= change:
                return [*times[:slot], *(time + HOUR for time in times[slot:])], change
    return times, None


def _summer_time_ends(day: date) -> bool:
    return day.month == 10 and day.day > 24 and day.isoweekday() == 7


def on_the_station_clock(real: Sequence[int], change: int) -> list[int]:
    """The clock shows an hour twice, but a timetable cannot go back. So it stands still there."""
    return list(accumulate((time - HOUR if time >= change else time for time in real), max))


def call_times(
    path_times: Sequence[int],
    stopping: StoppingPattern,
    calls: Calls,
    starts_here: bool,
    runs_on: bool,
) -> list[int]:
    """Pick the arrival and the departure of each call of a journey out of its path's times."""
    times = [path_times[slot] for slot in slots_of(calls, runs_on)]
    for call, point in enumerate(calls):
        if stopping.rules[point].leaves_early and (call > 0 or not starts_here):
            times[slots.departure(call)] = min(
                times[slots.departure(call)], path_times[slots.arrival(point)]
            )
    times[0] = times[1]
    return times


def never_going_back(times: list[int]) -> tuple[list[int], int]:
    """Lower each time to the lowest after it. Also return the most seconds that one loses."""
    if times == sorted(times):
        return times, 0
    lowered = list(accumulate(reversed(times), min))[::-1]
    return lowered, max(old - new for old, new in zip(times, lowered, strict=True))
