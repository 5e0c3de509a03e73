"""Journeys that passengers cannot tell apart become one, on the days of all (§5.1)."""

from collections.abc import Iterable
from datetime import datetime, time
from itertools import permutations

from cis2gtfs.base.days import union
from cis2gtfs.base.language import Text
from cis2gtfs.base.years import first_day
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.path_journeys import PathJourney

# In the PA of a path that was requested outside the annual plan.
_AD_HOC = "KADR"


def merge(journeys: Iterable[PathJourney], findings: Findings) -> list[list[PathJourney]]:
    """Lists of equal journeys. The first of each gives the identifiers, and its PA the order."""
    candidates: dict[object, list[list[PathJourney]]] = {}
    groups: list[list[PathJourney]] = []
    for journey in journeys:
        key = (
            journey.merge_key,
            journey.times,
            journey.real_times,
            journey.number,
            journey.path.name,
        )
        similar = candidates.setdefault(key, [])
        if similar and (group := next((g for g in similar if _is_same(g[0], journey)), None)):
            group.append(journey)
        else:
            groups.append([journey])
            similar.append(groups[-1])
    for similar in (similar for similar in candidates.values() if len(similar) > 1):
        _leave_days_to_the_newer_year(similar)
    for group in (group for group in groups if len(group) > 1):
        group.sort(key=lambda journey: _seniority(journey.schedule))
        for journey in group:
            if journey.path is not group[0].path:
                detail = Text("{id} into {other}", id=journey.path.id, other=group[0].path.id)
                findings.add(Code.JOURNEY_MERGED, detail, journey.path.file, journey.number)
    groups.sort(key=lambda group: group[0].path.id)
    return groups


def _is_same(one: PathJourney, other: PathJourney) -> bool:
    """Years never merge. If they did, an id would change when the older year is removed."""
    return one.features == other.features and one.path.year == other.path.year


def _leave_days_to_the_newer_year(similar: list[list[PathJourney]]) -> None:
    """On the night of the December change, both years may have the very same train."""
    years = [group[0].path.year for group in similar]
    if len(set(years)) == 1:
        return
    for (year, older), (later, newer) in permutations(zip(years, similar, strict=True), 2):
        if year < later and older[0].features == newer[0].features:
            taken = union([journey.days for journey in newer])
            older[:] = [journey._replace(days=journey.days - taken) for journey in older]


def _seniority(schedule: Schedule) -> tuple[int, datetime, bool, str]:
    """Consumers key real-time data on trip ids, so a later path must not take over a journey.

    All that was made before its timetable year began is equally old, but there the annual plan
    comes before ad hoc requests.
    """
    path = schedule.path
    made = max(schedule.first_made, datetime.combine(first_day(path.year), time()))
    return schedule.depth, made, _AD_HOC in path.id, path.id
