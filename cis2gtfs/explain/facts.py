"""An explanation for scripts: `explain --json`."""

from datetime import date
from typing import Any

from cis2gtfs.base import slots
from cis2gtfs.base.days import DAY, Days, clock_text
from cis2gtfs.czptt.messages import Cancellation, TrainPath
from cis2gtfs.explain.history import Explanation, PathHistory
from cis2gtfs.explain.text import verdict
from cis2gtfs.model import Trip
from cis2gtfs.timetable.schedules.schedule import Change, change_order

Json = dict[str, Any]


def facts(told: Explanation, day: date | None) -> Json:
    trips, reasons = verdict(told, day) if day else ([], [])
    return {
        "numbers": list(dict.fromkeys(history.number for history in told.histories)),
        "paths": [_path(history) for history in told.histories],
        "date": day and day.isoformat(),
        "runs": day and bool(trips),
        "trip_ids": day and [trip.id for trip in trips],
        "reasons": day and [reason.strip() for reason in reasons],
    }


def _dates(days: Days) -> list[str]:
    return [day.isoformat() for day in days]


def _message(message: Cancellation | TrainPath) -> Json:
    return {"file": message.file, "made": message.created and message.created.isoformat()}


def _path(history: PathHistory) -> Json:
    schedule, path = history.schedule, history.schedule.path
    return {
        "id": path.id,
        "number": history.number,
        "name": path.name,
        **_message(path),
        "replaces": list(path.reroute.replaces) if path.reroute else [],
        "planned_days": _dates(history.departures(path.days)),
        "days": [] if history.cause else _dates(history.departures(schedule.days)),
        "left_out": history.cause or None,
        "changes": [_change(history, c) for c in sorted(schedule.changes, key=change_order)],
        "trips": [
            _trip(trip) | {"days": _dates(path_journey.days)}
            for journey, path_journey in history.published
            for trip in journey.trips
        ],
    }


def _change(history: PathHistory, change: Change) -> Json:
    locations = history.schedule.path.itinerary.locations
    return {
        "kind": "reroute" if change.reroute_id else "cancellation",
        "path": change.reroute_id or None,
        **_message(change.message),
        "days": _dates(history.departures(change.days)),
        "section": change.section and [locations[point].name for point in change.section],
    }


def _trip(trip: Trip) -> Json:
    pattern = trip.pattern
    times = [{"time": clock_text(seconds), "day": seconds // DAY} for seconds in trip.times]
    return {
        "id": trip.id,
        "train": trip.short_name,
        "line": trip.route.short_name,
        "headsign": trip.headsign,
        "mode": trip.route.mode.value,
        "calls": [
            {
                "station": stop.name,
                "station_id": stop.station_id,
                "arrival": times[slots.arrival(index)],
                "departure": times[slots.departure(index)],
                "pickup": pattern.pickups[index].name.lower(),
                "drop_off": pattern.dropoffs[index].name.lower(),
            }
            for index, stop in enumerate(pattern.stops)
        ],
    }
