"""An explanation as text. Every date is the day on which the train leaves its first call."""

from collections.abc import Iterator
from datetime import date, timedelta

from cis2gtfs.base import slots
from cis2gtfs.base.day_words import in_words
from cis2gtfs.base.days import DAY, NO_DAYS, clock_text
from cis2gtfs.base.language import Text, plural, verbatim
from cis2gtfs.czptt.messages import Cancellation, TrainPath
from cis2gtfs.explain.history import Explanation, PathHistory, gtfs_copy
from cis2gtfs.model import Access, Journey, Mode, Trip
from cis2gtfs.timetable.schedules.numbers import last_digits
from cis2gtfs.timetable.schedules.schedule import Change, change_order

_RULES = {
    (Access.NONE, Access.REGULAR): Text("set-down only"),
    (Access.NONE, Access.ON_REQUEST): Text("set-down only, on request"),
    (Access.REGULAR, Access.NONE): Text("pick-up only"),
    (Access.ON_REQUEST, Access.NONE): Text("pick-up only, on request"),
    (Access.ON_REQUEST, Access.ON_REQUEST): Text("on request"),
}


def lines(told: Explanation, day: date | None) -> Iterator[str]:
    numbers = ", ".join(dict.fromkeys(history.number for history in told.histories))
    yield plural(
        "Train {numbers} has {n:,} path.",
        "Train {numbers} has {n:,} paths.",
        len(told.histories),
        numbers=numbers,
    )
    for history in told.histories:
        yield ""
        yield Text("Path {id}", id=history.schedule.path.id)
        for label, text in _history(history, told):
            yield _joined("  ", label, text)
    if day:
        yield ""
        yield from _verdict(told, day)


def _joined(*parts: object) -> Text:
    return verbatim(*parts, between="")


def _source(message: Cancellation | TrainPath) -> Text:
    if not message.created:
        return Text("{file}, of unknown time", file=message.file)
    day, time = message.created.date(), f"{message.created:%H:%M:%S}"
    return Text("{file}, made {day} {time}", file=message.file, day=day, time=time)


def _change(history: PathHistory, change: Change) -> Text:
    section: str = ""
    if change.section:
        locations = history.schedule.path.itinerary.locations
        start, end = (locations[point].name for point in change.section)
        section = Text(" from {start} to {end}", start=start, end=end)
    facts = {"section": section, "source": _source(change.message)}
    if change.reroute_id:
        return Text(
            "replaced{section} by the reroute {id} ({source})", id=change.reroute_id, **facts
        )
    return Text("cancelled{section} by {source}", **facts)


def _time(seconds: int) -> str:
    return clock_text(seconds) + (f"+{seconds // DAY}" if seconds >= DAY else "")


def _by_bus(trip: Trip) -> str:
    return Text(", by replacement bus") if trip.route.mode is Mode.BUS else ""


def _trip(trip: Trip) -> Text:
    start, end = trip.pattern.stops[0].name, trip.pattern.stops[-1].name
    way = f"{trip.id}: {start} {_time(trip.times[0])} – {end} {_time(trip.arrival)}"
    return _joined(way, _by_bus(trip))


def _history(history: PathHistory, told: Explanation) -> Iterator[tuple[str, str]]:
    """Each line's label, which is ten characters wide in every language, and its text."""
    schedule, path = history.schedule, history.schedule.path
    yield Text("Message   "), _source(path)
    if path.reroute:
        absent = "" if schedule.replaces else Text(" (not in the input)")
        yield Text("Replaces  "), _joined(", ".join(path.reroute.replaces), absent)
    yield Text("Planned   "), in_words(history.departures(path.days))
    for change in sorted(schedule.changes, key=change_order):
        outside = "" if change.days & path.days else Text(" (not a planned day)")
        days = in_words(history.departures(change.days))
        yield Text("Change    "), _joined(days, outside, ": ", _change(history, change))
    if history.cause:
        yield Text("Left out  "), history.cause
        return
    runs = history.departures(schedule.days)
    when = in_words(runs)
    if in_part := runs - history.departures(schedule.variants().get((), NO_DAYS)):
        when = Text("{days}; only in part on {some}", days=when, some=in_words(in_part))
    elif schedule.days == path.days:
        when = Text("as planned")
    yield Text("Runs      "), when
    for journey, path_journey in history.published:
        its_days = path_journey.days
        only = Text("; on {days}", days=in_words(its_days)) if its_days != runs else ""
        merged = Text("; merged with an equal path") if len(journey.path_ids) > 1 else ""
        for trip in journey.trips:
            yield Text("Trip      "), _joined(_trip(trip), only, merged)
    for trip in (trip for journey in history.planned for trip in journey.trips):
        yield Text("Calls     "), _signs(trip)
        yield from ((" " * 10, call) for call in _calls(trip, told))


def _signs(trip: Trip) -> Text:
    label = trip.route.short_name
    line = Text(", line {label}", label=label) if label not in ("", trip.category) else ""
    train = Text("{train} to {destination}", train=trip.short_name, destination=trip.headsign)
    return _joined(train, line, ", ", trip.route.operator.name, _by_bus(trip))


def _calls(trip: Trip, told: Explanation) -> Iterator[Text]:
    pattern = trip.pattern
    for index, stop in enumerate(pattern.stops):
        arrival = _time(trip.times[slots.arrival(index)]) if index else ""
        leaves = index < len(pattern.stops) - 1 or pattern.runs_on
        departure = _time(trip.times[slots.departure(index)]) if leaves else ""
        remarks = [_RULES.get((pattern.pickups[index], pattern.dropoffs[index]))]
        if stop.location in told.unplaced:
            remarks.append(Text("no position, so not in the feed"))
        notes = (_joined(" (", remark, ")") for remark in remarks if remark)
        yield _joined(f"{arrival:<11}{departure:<11}{stop.name}", *notes)


def _verdict(told: Explanation, day: date) -> Iterator[str]:
    running, reasons = verdict(told, day)
    numbers = ", ".join(dict.fromkeys(last_digits(history.number) for history in told.histories))
    if not running:
        yield Text("On {day}, train {numbers} does not run.", day=day, numbers=numbers)
    elif all(trip.route.mode is Mode.BUS for trip in running):
        yield Text("On {day}, train {numbers} is replaced by a bus.", day=day, numbers=numbers)
    else:
        yield Text("On {day}, train {numbers} runs.", day=day, numbers=numbers)
    yield from (_joined("  ", reason) for reason in reasons)


def verdict(told: Explanation, day: date) -> tuple[list[Trip], list[Text]]:
    """The trips that leave on that day, and why."""
    running: list[Trip] = []
    reasons: list[Text] = []
    for history in told.histories:
        today = [journey for journey, path_journey in history.published if day in path_journey.days]
        copies = [trip for journey in today for trip in gtfs_copy(journey, day).trips]
        running += (trips := _as_planned(copies, today))
        reasons += _reasons(history, day, trips)
    for link, trip in told.links:
        other = {"train": trip.short_name, "trip": _trip(trip)}
        if trip.id == link.after and day in link.days:
            reasons.append(Text("It goes on as {train}, {trip}.", **other))
        elif trip.id == link.before and day in link.days.shifted(link.offset):
            reasons.append(Text("It goes on from {train}, {trip}.", **other))
    reasons = reasons or [Text("None of its paths is planned for that day.")]
    before = day - timedelta(1)
    for journey, path_journey in (item for history in told.histories for item in history.published):
        if before in path_journey.days and journey.trips[-1].times[-1] >= DAY:
            reasons.append(
                Text("The train that left on {day} is still on its way after midnight.", day=before)
            )
            break
    return running, reasons


def _reasons(history: PathHistory, day: date, trips: list[Trip]) -> Iterator[Text]:
    """Why one path has those trips on that day."""
    path, calendar_day = history.schedule.path, day - timedelta(history.shift)
    if trips and path.reroute:
        yield Text("Path {id} runs, by the reroute {source}.", id=path.id, source=_source(path))
    elif trips:
        yield Text("Path {id} runs, by its timetable {source}.", id=path.id, source=_source(path))
    yield from (Text("  Trip {trip}", trip=_trip(trip)) for trip in trips)
    if calendar_day not in path.days:
        return
    changes = [change for change in history.schedule.changes if calendar_day in change.days]
    for change in sorted(changes, key=change_order):
        yield Text("Path {id} is {changed}.", id=path.id, changed=_change(history, change))
    if history.cause:
        yield Text("Path {id} is left out: {cause}.", id=path.id, cause=history.cause)
    elif not (trips or changes):
        yield Text("Path {id} has no trip that leaves on that day.", id=path.id)
        if not history.published:
            yield Text("Its stops have no position. Give them to --stations.")


def _as_planned(copies: list[Trip], journeys: list[Journey]) -> list[Trip]:
    """The ids of the GTFS feed, with station-clock times."""
    trips = (trip for journey in journeys for trip in journey.trips)
    return [trip._replace(id=copy.id) for trip, copy in zip(trips, copies, strict=True)]
