"""Journeys that passengers cannot tell apart become one, on the days of all (§5.1)."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, time

from cis2gtfs.base.days import union
from cis2gtfs.base.language import Text
from cis2gtfs.base.years import first_day
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.schedules.schedule import AD_HOC
from cis2gtfs.timetable.trips.path_journeys import PathJourney


def merge(journeys: Iterable[PathJourney], findings: Findings) -> list[list[PathJourney]]:
    """Lists of equal journeys. The first of each gives the identifiers, and its PA the order."""
    # Years never merge. If they did, an id would change when the older year is removed.
    alike: dict[object, dict[int, list[PathJourney]]] = {}
    for journey in journeys:
        by_year = alike.setdefault(_as_passengers_see_it(journey), {})
        by_year.setdefault(journey.path.year, []).append(journey)
    groups = [group for by_year in alike.values() for group in _newer_year_first(by_year)]
    groups = [sorted(group, key=_seniority) if group[1:] else group for group in groups]
    for first, *others in groups:
        for journey in others:
            if journey.path is not first.path:
                detail = Text("{id} into {other}", id=journey.path.id, other=first.path.id)
                findings.add(
                    Code.JOURNEY_MERGED, detail, journey.path.file, journey.schedule.number
                )
    return sorted(groups, key=lambda group: group[0].path.id)


def _as_passengers_see_it(journey: PathJourney) -> object:
    """All but the points that it passes without a call."""
    legs = tuple(
        (leg.branding, pattern.stops, pattern.pickups, pattern.dropoffs, pattern.runs_on)
        for leg, pattern in zip(journey.layout.legs, journey.patterns, strict=True)
    )
    names = journey.schedule.number, journey.path.name, journey.layout.headsign
    # Other paths decide whether a system is believed, and they must not cost this trip its id.
    offered = journey.features, journey.schedule.doubted_systems
    return legs, names, journey.times.on_clock, journey.times.real, offered


def _newer_year_first(by_year: Mapping[int, list[PathJourney]]) -> Iterator[list[PathJourney]]:
    """On the night of the December change, both years may have the very same train."""
    for year, group in by_year.items():
        if newer := [
            journey.days for later in by_year if later > year for journey in by_year[later]
        ]:
            group = [journey._replace(days=journey.days - union(newer)) for journey in group]
        yield group


def _seniority(journey: PathJourney) -> tuple[int, datetime, bool, str]:
    """Consumers key real-time data on trip ids, so a later path must not take over a journey.

    All that was made before its timetable year began is equally old, but there the annual plan
    comes before ad hoc requests.
    """
    schedule, path = journey.schedule, journey.path
    made = max(schedule.oldest_copy.created, datetime.combine(first_day(path.year), time()))
    return schedule.depth, made, AD_HOC in path.id, path.id
