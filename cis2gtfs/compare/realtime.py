"""A full GTFS Realtime message that turns the old feed into the new one for a week."""

import time
import uuid
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from google.transit import gtfs_realtime_pb2

from cis2gtfs.base.days import Days
from cis2gtfs.base.staging import put_in_place, unwritable
from cis2gtfs.base.text import digest
from cis2gtfs.compare.alerts import alert
from cis2gtfs.compare.counterparts import Counterparts
from cis2gtfs.compare.diff import Comparison
from cis2gtfs.compare.summary import grouped
from cis2gtfs.compare.updates import updates

_DAYS = 7
# A train that left this many days ago may still be on its way.
_DAYS_BEFORE = 2


def week(today: date) -> Days:
    return Days.between(today, today + timedelta(_DAYS - 1))


def realtime(comparison: Comparison, common: Days, today: date) -> dict[str, bytes]:
    """The message by what it holds: `trip_updates`, `alerts`, or both as `realtime`."""
    old, now = comparison.old, int(time.time())
    midnight = int(datetime(*today.timetuple()[:3], tzinfo=ZoneInfo(old.zone)).timestamp())
    header = {
        "gtfs_realtime_version": "2.0",
        "incrementality": "FULL_DATASET",
        "timestamp": now if old.clock(now).date() == today else midnight,
        "feed_version": old.version or None,
    }
    days = common & (week(today) | week(today).shifted(-_DAYS_BEFORE))
    current = [
        alteration
        for alteration in comparison.alterations(days)
        if any(w and w.end >= midnight for w in (alteration.old, alteration.new))
    ]
    trips, alerts = (gtfs_realtime_pb2.FeedMessage(header=header) for _ in range(2))
    counterparts = Counterparts(comparison)
    for heading, alterations in grouped(comparison, current).items():
        own = [updates(alteration, counterparts) for alteration in alterations]
        for update in (update for of_day in own for update in of_day.trips):
            key = "{trip_id}:{start_date}".format_map(update["trip"])
            trips.entity.add(id=key, trip_update=update)
        content = alert(comparison, heading, alterations, own)
        alerts.entity.add(id=f"alert:{digest(repr(heading))}", alert=content)
    found = {"trip_updates": trips.SerializeToString(), "alerts": alerts.SerializeToString()}
    trips.MergeFrom(alerts)
    return found | {"realtime": trips.SerializeToString()}


def write_at_a_stroke(data: bytes, path: Path) -> None:
    staged = path.parent / f".{path.name}-{uuid.uuid4().hex[:12]}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            staged.write_bytes(data)
            put_in_place(staged, path)
        finally:
            staged.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error, "realtime file") from None
