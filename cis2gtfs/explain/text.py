"""An explanation as text. Every date is the day on which the train leaves its first call."""

from collections.abc import Iterator
from datetime import date, timedelta

from cis2gtfs.base import slots
from cis2gtfs.base.day_words import in_words
from cis2gtfs.base.days import DAY, NO_DAYS, clock_text
from cis2gtfs.base.text import counted
from cis2gtfs.czptt.messages import Cancellation, TrainPath
from cis2gtfs.explain.history import Explanation, PathHistory, gtfs_copy
from cis2gtfs.explain.selection import last_digits
from cis2gtfs.model import Access, Journey, Mode, Trip
from cis2gtfs.timetable.schedules.schedule import Change, change_order

_RULES = {
    (Access.NONE, Access.REGULAR): "set-down only",
    (Access.NONE, Access.ON_REQUEST): "set-down only, on request",
    (Access.REGULAR, Access.NONE): "pick-up only",
    (Access.ON_REQUEST, Access.NONE): "pick-up only, on request",
    (Access.ON_REQUEST, Access.ON_REQUEST): "on request",
}


def lines(told: Explanation, day: date | None) -> Iterator[str]:
    numbers = ", ".join(dict.fromkeys(history.number for history in told.histories))
    yield f"Train {numbers} has {counted(len(told.histories), 'path')}."
    for history in told.histories:
        yield ""
        yield from _history(history, told)
    if day:
        yield ""
        yield from _verdict(told, day)


def _source(message: Cancellation | TrainPath) -> str:
    made = f"made {message.created:%Y-%m-%d %H:%M:%S}" if message.created else "of unknown time"
    return f"{message.file}, {made}"


def _change(history: PathHistory, change: Change) -> str:
    what = "replaced" if change.reroute_id else "cancelled"
    if change.section:
        locations = history.schedule.path.itinerary.locations
        what += " from {} to {}".format(*(locations[point].name for point in change.section))
    if isinstance(change.message, TrainPath):
        return f"{what} by the reroute {change.message.id} ({_source(change.message)})"
    return f"{what} by {_source(change.message)}"


def _time(seconds: int) -> str:
    return clock_text(seconds) + (f"+{seconds // DAY}" if seconds >= DAY else "")


def _trip(trip: Trip) -> str:
    start, end = trip.pattern.stops[0].name, trip.pattern.stops[-1].name
    by = ", by replacement bus" if trip.route.mode is Mode.BUS else ""
    return f"{trip.id}: {start} {_time(trip.times[0])} – {end} {_time(trip.arrival)}{by}"


def _history(history: PathHistory, told: Explanation) -> Iterator[str]:
    schedule, path = history.schedule, history.schedule.path
    yield f"Path {path.id}"
    yield f"  Message   {_source(path)}"
    if path.reroute:
        absent = "" if schedule.replaces else " (not in the input)"
        yield f"  Replaces  {', '.join(path.reroute.replaces)}{absent}"
    yield f"  Planned   {in_words(history.departures(path.days))}"
    for change in sorted(schedule.changes, key=change_order):
        outside = "" if change.days & path.days else " (not a planned day)"
        days = in_words(history.departures(change.days))
        yield f"  Change    {days}{outside}: {_change(history, change)}"
    if history.cause:
        yield f"  Left out  {history.cause}"
        return
    runs = history.departures(schedule.days)
    in_part = runs - history.departures(schedule.variants().get((), NO_DAYS))
    if in_part:
        yield f"  Runs      {in_words(runs)}; only in part on {in_words(in_part)}"
    else:
        yield f"  Runs      {in_words(runs) if schedule.days != path.days else 'as planned'}"
    for journey, path_journey in history.published:
        only = f"; on {in_words(path_journey.days)}" if path_journey.days != runs else ""
        merged = "; merged with an equal path" if len(journey.path_ids) > 1 else ""
        for trip in journey.trips:
            yield f"  Trip      {_trip(trip)}{only}{merged}"
    for journey in history.planned:
        yield from _calls(journey, told)


def _calls(journey: Journey, told: Explanation) -> Iterator[str]:
    for trip in journey.trips:
        route, pattern = trip.route, trip.pattern
        line = f", line {route.short_name}" if route.short_name not in ("", trip.category) else ""
        by = ", by replacement bus" if route.mode is Mode.BUS else ""
        yield f"  Calls     {trip.short_name} to {trip.headsign}{line}, {route.operator.name}{by}"
        for index, stop in enumerate(pattern.stops):
            arrival = _time(trip.times[slots.arrival(index)]) if index else ""
            leaves = index < len(pattern.stops) - 1 or pattern.runs_on
            departure = _time(trip.times[slots.departure(index)]) if leaves else ""
            remarks = [_RULES.get((pattern.pickups[index], pattern.dropoffs[index]), "")]
            if stop.location in told.unplaced:
                remarks.append("no position, so not in the feed")
            note = "".join(f" ({remark})" for remark in remarks if remark)
            yield f"            {arrival:<11}{departure:<11}{stop.name}{note}"


def _verdict(told: Explanation, day: date) -> Iterator[str]:
    running, reasons = verdict(told, day)
    numbers = ", ".join(dict.fromkeys(last_digits(history.number) for history in told.histories))
    state = "runs" if running else "does not run"
    if running and all(trip.route.mode is Mode.BUS for trip in running):
        state = "is replaced by a bus"
    yield f"On {day}, train {numbers} {state}."
    yield from reasons


def verdict(told: Explanation, day: date) -> tuple[list[Trip], list[str]]:
    """The trips that leave on that day, and why."""
    running: list[Trip] = []
    reasons = []
    for history in told.histories:
        path, calendar_day = history.schedule.path, day - timedelta(history.shift)
        today = [journey for journey, path_journey in history.published if day in path_journey.days]
        changes = [c for c in history.schedule.changes if calendar_day in c.days]
        if today:
            kind = "the reroute" if path.reroute else "its timetable"
            reasons.append(f"  Path {path.id} runs, by {kind} {_source(path)}.")
            trips = [trip for journey in today for trip in gtfs_copy(journey, day).trips]
            running += (trips := _as_planned(trips, today))
            reasons += [f"    Trip {_trip(trip)}" for trip in trips]
        if calendar_day in path.days:
            for change in sorted(changes, key=change_order):
                reasons.append(f"  Path {path.id} is {_change(history, change)}.")
            if history.cause:
                reasons.append(f"  Path {path.id} is left out: {history.cause}.")
            elif not (today or changes):
                reasons.append(f"  Path {path.id} has no trip that leaves on that day.")
                if not history.published:
                    reasons.append("  Its stops have no position. Give them to --stations.")
    for link, trip in told.links:
        if trip.id == link.after and day in link.days:
            reasons.append(f"  It goes on as {trip.short_name}, {_trip(trip)}.")
        elif trip.id == link.before and day in link.days.shifted(link.offset):
            reasons.append(f"  It goes on from {trip.short_name}, {_trip(trip)}.")
    reasons = reasons or ["  None of its paths is planned for that day."]
    before = day - timedelta(1)
    for journey, path_journey in (item for history in told.histories for item in history.published):
        if before in path_journey.days and journey.trips[-1].times[-1] >= DAY:
            reasons.append(f"  The train that left on {before} is still on its way after midnight.")
            break
    return running, reasons


def _as_planned(copies: list[Trip], journeys: list[Journey]) -> list[Trip]:
    """The ids of the GTFS feed, with station-clock times."""
    trips = (trip for journey in journeys for trip in journey.trips)
    return [trip._replace(id=copy.id) for trip, copy in zip(trips, copies, strict=True)]
