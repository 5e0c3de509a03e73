"""Journeys that passengers cannot tell apart become one, with the union of their days (§5.1).

Other paths of one train that run on the same day both stay, and are reported.
"""

from collections.abc import Iterable
from datetime import datetime, time

from cis2gtfs.base.days import NO_DAYS, Days
from cis2gtfs.base.years import first_day
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.changes import Schedule
from cis2gtfs.timetable.journeys import PathJourney

# In the PA of a path that was requested outside the annual plan.
_AD_HOC = "KADR"


def merge(journeys: Iterable[PathJourney], findings: Findings) -> list[list[PathJourney]]:
    """Lists of equal journeys. The first of each gives the identifiers, and its PA the order."""
    candidates: dict[object, list[list[PathJourney]]] = {}
    groups: list[list[PathJourney]] = []
    for journey in journeys:
        pattern = journey.journey_pattern
        key = pattern.merge_key, journey.times, journey.number, journey.path.name, journey.headsign
        similar = candidates.setdefault(key, [])
        if group := next((g for g in similar if g[0].features == journey.features), None):
            group.append(journey)
        else:
            groups.append([journey])
            similar.append(groups[-1])
    for group in (group for group in groups if len(group) > 1):
        group.sort(key=lambda journey: _seniority(journey.schedule))
        for journey in group:
            if journey.path is not group[0].path:
                detail = f"{journey.path.id} into {group[0].path.id}"
                findings.add(Code.JOURNEY_MERGED, detail, journey.path.file, journey.number)
    groups.sort(key=lambda group: group[0].path.id)
    _report_overlaps(groups, findings)
    return groups


def _seniority(schedule: Schedule) -> tuple[int, datetime, bool, str]:
    """Consumers key real-time data on trip ids, so a later path must not take over a journey.

    All that was made before its timetable year began is equally old, but there the annual plan
    comes before ad hoc requests.
    """
    path = schedule.path
    made = max(schedule.first_made, datetime.combine(first_day(path.year), time()))
    return schedule.depth, made, _AD_HOC in path.id, path.id


def _report_overlaps(groups: list[list[PathJourney]], findings: Findings) -> None:
    taken: dict[str, Days] = {}
    earlier: dict[str, list[tuple[PathJourney, Days, list[PathJourney]]]] = {}
    for group in groups:
        for journey in group:
            if not (train := journey.path.train_id):
                continue
            days = journey.days.shifted(-journey.shift)
            if taken.get(train, NO_DAYS) & days:
                for other, other_days, other_group in earlier[train]:
                    both = days & other_days
                    if both and other.path is not journey.path and other_group is not group:
                        detail = f"{other.path.id} and {journey.path.id}, first on {both.first}"
                        findings.add_once(
                            Code.PATHS_OVERLAP, detail, journey.path.file, journey.number
                        )
                        break
            taken[train] = taken.get(train, NO_DAYS) | days
            earlier.setdefault(train, []).append((journey, days, group))
