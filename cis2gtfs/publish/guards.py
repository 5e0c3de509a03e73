"""Reasons not to trust a valid feed: it is running out, its input is old or partial, or it has
lost trains."""

from collections.abc import Mapping
from datetime import date
from statistics import median
from typing import NamedTuple

from cis2gtfs.base.days import Days, Window, count_per_day
from cis2gtfs.base.language import Text
from cis2gtfs.base.years import days_of, year_in_force
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.job import Job
from cis2gtfs.inputs.load import InputSummary
from cis2gtfs.model import THIN_DAY, Timetable
from cis2gtfs.publish.previous import Previous
from cis2gtfs.timetable.accounts.day_counts import DayCount
from cis2gtfs.timetable.accounts.full_service import YearCounts, busy_days, by_year

# Real data has a few changes of absent paths. A missing archive gives far more.
_ABSENT_SHARE, _ABSENT_AT_LEAST = 1 / 3, 3
# One train, there and back, is no alarm even for a small operator.
_FEWEST_LOST = 3


class GuardResult(NamedTuple):
    trips: Mapping[date, int]
    losing_days: Mapping[date, DayCount]
    findings: Findings


def judge(
    timetable: Timetable,
    years: Mapping[int, YearCounts],
    day_counts: Mapping[date, DayCount],
    summary: InputSummary,
    previous: Previous,
    job: Job,
) -> GuardResult:
    findings = Findings()
    trips = count_per_day(j.days for j in timetable.journeys for _ in j.trips)

    def days(year: int | None) -> Days | None:
        """A year that the feed does not reach yet can wait."""
        if year is None:
            return None
        return days_of(year) if year <= year_in_force(timetable.last_full_day) else Days()

    for download in summary.downloads:
        if not download.complete:
            about = "", days(download.year)
            findings.add(
                Code.DOWNLOAD_INCOMPLETE,
                Text("its download did not finish"),
                str(download.folder),
                "",
                about,
            )
    for year, (ordinary, changes, absent) in years.items():
        if absent >= _ABSENT_AT_LEAST and absent > max(ordinary, _ABSENT_SHARE * changes):
            detail = Text(
                "{absent:,} of the {changes:,} changes of {year} name an absent path",
                absent=absent,
                changes=changes,
                year=year,
            )
            findings.add(Code.CHANGES_WITHOUT_PATHS, detail, about=("", days(year)))
    _check_end(timetable, trips, job, findings)
    if not findings.count(Code.FEED_ENDED):
        _check_age(summary, job, findings)
    _check_against_previous(trips, previous, job, findings)
    losing = _losing_days(timetable, day_counts, job, findings)
    return GuardResult(trips, losing, findings + previous.findings)


def _losing_days(
    timetable: Timetable, day_counts: Mapping[date, DayCount], job: Job, findings: Findings
) -> dict[date, DayCount]:
    """Report and return the days from today on that have lost much of the annual plan."""
    losing = {}
    for day in Window(job.today).cut(timetable.covered):
        trains, planned = count = day_counts.get(day, DayCount(0, 0))
        lost = planned - trains
        if lost >= _FEWEST_LOST and lost * 100 > job.settings.max_trip_drop_percent * planned:
            losing[day] = count
            detail = Text("{day} has {trains:,} of {n:,} trains", day=day, trains=trains, n=planned)
            findings.add(Code.DAY_LOST_TRAINS, detail)
    return losing


def _check_end(
    timetable: Timetable, trips: Mapping[date, int], job: Job, findings: Findings
) -> None:
    last = min(timetable.last_full_day, max(busy_days(trips)))
    as_asked = job.window.last and job.today <= job.window.last <= timetable.last_full_day
    if as_asked:
        return
    if last < job.today:
        findings.add(Code.FEED_ENDED, Text("its service ended on {last}", last=last))
    elif last < timetable.days.first:
        findings.add(
            Code.FEED_ENDED,
            Text("full service ends on {last}, before the feed's first day", last=last),
        )
    elif (last - job.today).days < job.settings.min_days_ahead:
        findings.add(Code.FEED_ENDS_SOON, Text("its service ends on {last}", last=last))


def _check_age(summary: InputSummary, job: Job, findings: Findings) -> None:
    if summary.newest and (age := (job.today - summary.newest).days) > job.settings.max_age_days:
        code = Code.DOWNLOAD_STALE if summary.downloads else Code.INPUT_STALE
        findings.add(
            code,
            Text(
                "its newest message was made on {newest}, {age:,} days ago",
                newest=summary.newest,
                age=age,
            ),
        )


def _check_against_previous(
    trips: Mapping[date, int], previous: Previous, job: Job, findings: Findings
) -> None:
    """Compares the days to come, or else those that both feeds span, one timetable year at a time:
    a whole new year would hide the loss of the last weeks of the old one."""
    start, end = max(job.today, job.window.first or job.today), job.window.last or date.max
    before = {day: count for day, count in previous.trips.items() if start <= day <= end}
    first, last = min(trips), max(trips)
    before = before or {day: n for day, n in previous.trips.items() if first <= day <= last}
    usual = {year: median(per_day.values()) for year, per_day in by_year(previous.trips).items()}
    for year, days in by_year(before).items():
        old, new = sum(days.values()), sum(trips.get(day, 0) for day in days)
        stragglers = usual[year] < THIN_DAY * max(usual.values())
        if not stragglers and (old - new) * 100 > job.settings.max_trip_drop_percent * old:
            detail = Text(
                "{new:,} trips against {old:,}, from {first} to {last}",
                new=new,
                old=old,
                first=min(days),
                last=max(days),
            )
            findings.add(Code.FEWER_TRIPS, detail, str(previous.file))
