"""Reasons not to trust a valid feed: it is running out, or it has lost trains."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from statistics import median
from typing import NamedTuple

from cis2gtfs.base.days import count_per_day
from cis2gtfs.errors import ARCHIVE_ERRORS, reason
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.job import Job
from cis2gtfs.model import Timetable
from cis2gtfs.publish.write import FILES
from cis2gtfs.settings import Settings

# A day with less than this share of the usual trips holds only stragglers.
_THIN_DAY = 0.1


class Verdict(NamedTuple):
    findings: Findings


def judge(timetable: Timetable, previous: "PreviousFeed | None", job: Job, output: Path) -> Verdict:
    findings, settings = Findings(), job.settings
    trips = count_per_day(j.days for j in timetable.journeys for _ in j.trips)
    check_end(trips, job.today, settings, findings)
    if previous:
        check_against_previous(trips, previous, job, findings)
    for name in FILES["all"]:
        if name not in FILES[settings.format] and (output / name).is_file():
            findings.add(Code.PREVIOUS_FEED_IGNORED, "left from an earlier run", str(output / name))
    return Verdict(findings)


def check_end(
    trips: Mapping[date, int], today: date, settings: Settings, findings: Findings
) -> None:
    usual = median(trips.values())
    last = max(day for day, count in trips.items() if count >= _THIN_DAY * usual)
    if last < today:
        findings.add(Code.FEED_ENDED, f"its service ended on {last}")
    elif (last - today).days < settings.min_days_ahead:
        findings.add(Code.FEED_ENDS_SOON, f"its service ends on {last}")


class PreviousFeed(NamedTuple):
    path: Path
    trips: Mapping[date, int]
    # Why it could not be read; empty if it could.
    fault: str = ""


def read_previous(output: Path) -> PreviousFeed | None:
    path = next((output / name for name in FILES["all"] if (output / name).is_file()), None)
    if path is None:
        return None
    if path.stem == "gtfs":
        from cis2gtfs.gtfs.services import trips_per_day
    else:
        from cis2gtfs.netex.services import trips_per_day
    try:
        return PreviousFeed(path, trips_per_day(path))
    except ARCHIVE_ERRORS as error:
        return PreviousFeed(path, {}, reason(error))


def check_against_previous(
    trips: Mapping[date, int],
    feed: PreviousFeed,
    job: Job,
    findings: Findings,
) -> None:
    """Compares the days that both feeds span: those still to come, if there are any."""
    today, settings = job.today, job.settings
    previous, before, fault = feed
    if fault:
        findings.add(Code.PREVIOUS_FEED_IGNORED, f"unreadable ({fault})", str(previous))
        return
    first, last = min(trips), max(trips)
    days = [day for day in before if first <= day <= last]
    # Days to come that the new feed has lost altogether count too, unless a filter cut them.
    coming = [
        day
        for day in before
        if max(today, job.window.first or today) <= day <= (job.window.last or date.max)
    ]
    days = coming or days
    old, new = sum(before[day] for day in days), sum(trips.get(day, 0) for day in days)
    if (old - new) * 100 > settings.max_trip_drop_percent * old:
        detail = f"{new:,} trips against {old:,}, from {min(days)} to {max(days)}"
        findings.add(Code.FEWER_TRIPS, detail, str(previous))
