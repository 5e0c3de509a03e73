"""The content of report.json. The page and the terminal summary are made from it alone."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import groupby, pairwise
from typing import Any

from cis2gtfs.base.checks import Check, Severity
from cis2gtfs.base.days import count_per_day
from cis2gtfs.base.text import clean
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.load import InputSummary
from cis2gtfs.model import Mode, Timetable, Trip
from cis2gtfs.report import terms
from cis2gtfs.report.conversion import Conversion
from cis2gtfs.report.notices import MEANINGS
from cis2gtfs.timetable.accounts.path_counts import PathCounts
from cis2gtfs.timetable.places.placing import PositionSource
from cis2gtfs.track.shapes import OnTrack
from cis2gtfs.version import __version__

FORMAT = 1
Json = dict[str, Any]


def facts(conversion: Conversion, unplaced_file: str | None, standing: Mapping[date, int]) -> Json:
    """Gather the content of the report.

    `standing` has the trips per day of the feeds that are in the output folder after the run.
    """
    findings, settings = conversion.findings, conversion.settings
    summary = conversion.read or InputSummary(findings)
    built, written = conversion.built, conversion.written
    path_counts, timetable = (
        (built.path_counts, built.timetable) if built else (PathCounts({}), None)
    )
    on_track = conversion.drawn.on_track if conversion.drawn else {}
    feeds = written.sizes if written and not conversion.error else {}
    skipped = findings.count(Code.MESSAGE_SKIPPED)
    warned = any(code.severity is Severity.WARNING for code in findings.codes())
    verdict = "published_with_warnings" if warned else "published"
    return {
        "format": FORMAT,
        "version": __version__,
        "verdict": "failed" if conversion.error else verdict,
        "error": conversion.error and conversion.error.cleaned(),
        "checked_on": conversion.today.isoformat(),
        "inputs": [clean(str(path)) for path in conversion.inputs],
        "reference": [
            {"kind": kind, "file": clean(str(path)), "date": day and day.isoformat()}
            for kind, path, day in summary.reference
        ],
        "feeds": [{"file": name, "bytes": size} for name, size in feeds.items()],
        "messages": {
            "total": summary.timetables + summary.cancellations + skipped,
            "timetables": summary.timetables,
            "cancellations": summary.cancellations,
            "skipped": skipped,
            "superseded": findings.count(Code.COPY_SUPERSEDED),
        },
        "paths": {"total": sum(path_counts.outcomes.values()), **path_counts.counts},
        "timetable": _overview(timetable) if timetable else None,
        "filters": {"ids": list(settings.ids), "operators": list(settings.operators)},
        "unset": [{"key": key, "what": what} for key, what in terms.unset(settings).items()],
        **_sources(conversion),
        "changes": written and written.changes,
        "findings": _findings(findings),
        "checks": [check_facts(check) for check in (written.checks if written else ())],
        "unplaced_stops": [stop._asdict() for stop in path_counts.unplaced],
        "unplaced_stops_file": unplaced_file,
        "published_trips": {day.isoformat(): count for day, count in standing.items()},
        "days": _days(timetable) if timetable else [],
        "days_that_lost_trains": [
            {"date": day.isoformat(), **count._asdict()}
            for day, count in (conversion.guards.losing_days if conversion.guards else {}).items()
        ],
        "track": _track(on_track) if on_track else None,
        **(_network(timetable, on_track) if timetable else {name: [] for name in _NETWORK}),
    }


def _sources(conversion: Conversion) -> Json:
    if not (conversion.built and conversion.drawn):
        return {"sources": [], "station_sources": {}}
    timetable, placement = conversion.drawn.timetable, conversion.built.placement
    counts = Counter(placement.sources.get(station.code) for station in timetable.stations.values())
    return {
        "sources": [s._asdict() for s in terms.sources(timetable, placement, conversion.settings)],
        "station_sources": {source.value: counts[source] for source in PositionSource},
    }


def _overview(timetable: Timetable) -> Json:
    trips = [trip for journey in timetable.journeys for trip in journey.trips]
    return {
        "first_day": timetable.days.first.isoformat(),
        "last_day": timetable.days.last.isoformat(),
        "last_full_day": timetable.end.isoformat(),
        "newest_message": timetable.as_of.isoformat(timespec="seconds"),
        "stations": len(timetable.stations),
        "routes": len(timetable.routes),
        "trips": len(trips),
        "calls": sum(len(trip.pattern.stops) for trip in trips),
    }


def _findings(findings: Findings) -> list[Json]:
    return [
        {
            "code": code.slug,
            "severity": code.severity.value,
            "strict": code.strict,
            "count": findings.count(code),
            "meaning": code.meaning,
            "remedy": code.remedy,
            "examples": [example._asdict() for example in findings.examples[code.name]],
        }
        for code in findings.codes()
    ]


def check_facts(check: Check) -> Json:
    order = list(Severity)
    notices = sorted(check.notices.values(), key=lambda n: (order.index(n.severity), n.code))
    return {
        "format": check.format,
        "name": check.name,
        "ran": not check.skipped,
        "skipped_because": check.skipped or None,
        "errors": check.count(Severity.ERROR),
        "warnings": check.count(Severity.WARNING),
        "notices": [
            {
                "code": n.code,
                "severity": n.severity.value,
                "count": n.count,
                "meaning": MEANINGS.get(n.code),
                "examples": n.examples,
            }
            for n in notices
        ],
    }


def _days(timetable: Timetable) -> list[Json]:
    """Counts vehicles, so a train that changes its line on the way is one train."""
    vehicles = [
        (mode is Mode.BUS, journey.days)
        for journey in timetable.journeys
        for mode, _ in groupby([trip.route.mode for trip in journey.trips])
    ]
    trains = count_per_day(days for is_bus, days in vehicles if not is_bus)
    buses = count_per_day(days for is_bus, days in vehicles if is_bus)
    return [
        {"date": day.isoformat(), "trains": trains.get(day, 0), "buses": buses.get(day, 0)}
        for day in timetable.days
    ]


_NETWORK = ("operators", "lines", "stations", "sections", "systems")


def _track(on_track: OnTrack) -> Json:
    routed = sum(on_track.values())
    return {"sections": len(on_track), "on_track": routed, "straight": len(on_track) - routed}


def _network(timetable: Timetable, on_track: OnTrack) -> Json:
    trips = [trip for journey in timetable.journeys for trip in journey.trips]
    per_route = Counter(trip.route.id for trip in trips)
    line_codes = {trip.route.id: trip.line for trip in trips}
    per_stop: Counter[str] = Counter()
    for pattern, count in Counter(trip.pattern for trip in trips).items():
        per_stop.update([stop.id for stop in pattern.stops] * count)
    shapes = {(trip.route.mode, trip.pattern.shape) for trip in trips}
    steps = {
        mode: {step for m, shape in shapes if m is mode for step in pairwise(shape.points)}
        for mode in Mode
    }
    operators = []
    for operator in timetable.operators:
        counts = [per_route[route.id] for route in timetable.routes if route.operator == operator]
        operators.append({**operator._asdict(), "routes": len(counts), "trips": sum(counts)})
    lines = [
        {
            "id": route.id,
            "code": line_codes[route.id] or None,
            "label": route.short_name,
            "name": route.long_name,
            "operator": route.operator.id,
            "mode": route.mode.value,
            "colour": route.colour,
            "text_colour": route.text_colour,
            "trips": per_route[route.id],
        }
        for route in timetable.routes
    ]
    stations = [
        {
            "id": station.id,
            "code": station.code,
            "name": station.name,
            **station.position._asdict(),
            "estimated": station.estimated,
            "calls": sum(per_stop[stop.id] for stop in station.stops),
        }
        for station in timetable.stations.values()
    ]
    sections = [
        {
            "mode": mode.value,
            "from": list(a),
            "to": list(b),
            "on_track": mode is Mode.RAIL and on_track.get((a, b), False),
        }
        for mode in Mode
        for a, b in sorted({(min(step), max(step)) for step in steps[mode]})
    ]
    return dict(zip(_NETWORK, (operators, lines, stations, sections, _systems(trips)), strict=True))


def _systems(trips: Iterable[Trip]) -> list[Json]:
    counts: Counter[str] = Counter()
    names: dict[str, str] = {}
    for sections in filter(None, (trip.features.areas for trip in trips)):
        for system in {system for area, _, _ in sections for system in area.systems}:
            counts[system] += 1
        for area, _, _ in sections:
            names[area.systems[0]] = area.name
    return [
        {"id": key, "name": names.get(key, key), "trips": counts[key]} for key in sorted(counts)
    ]
