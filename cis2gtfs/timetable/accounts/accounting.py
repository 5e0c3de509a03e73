"""What became of each path and each stop, worked out from what the rules returned."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from cis2gtfs.base.language import Text, listed, verbatim
from cis2gtfs.czptt.messages import HOME, TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Journey
from cis2gtfs.timetable.accounts.filters import Filter
from cis2gtfs.timetable.accounts.path_counts import Outcome, PathCounts, UnplacedStop
from cis2gtfs.timetable.calls.stopping import without
from cis2gtfs.timetable.places.placing import Placement
from cis2gtfs.timetable.rules import Applied
from cis2gtfs.timetable.schedules.publishable import Running
from cis2gtfs.timetable.schedules.schedule import Schedule
from cis2gtfs.timetable.trips.path_journeys import PathJourney


def account(
    applied: Applied, sources: Sequence[Sequence[PathJourney]], filters: Filter, findings: Findings
) -> PathCounts:
    """Count what became of the paths, and report the published stops that have no exact position.

    `sources` has, for each journey that the filters kept, the journeys that it was merged from.
    """
    outcomes = _outcomes(applied, sources)
    concerned = {finding.path_id for finding in findings.strict}
    unwanted = frozenset(
        schedule.path.id
        for schedule in applied.schedules
        if schedule.path.id in concerned and not filters.would_take(schedule)
    )
    counts = PathCounts(Counter(outcomes.values()), unwanted=unwanted)
    if not (applied.placement.estimated or applied.placement.unplaced):
        return counts
    wanted = [
        running for running in applied.running if _is_wanted(running.schedule, outcomes, filters)
    ]
    return counts._replace(
        calls=sum(len(calls) for running in wanted for calls in running.stopping.journeys),
        unplaced=_inexact_stops(wanted, applied.placement, findings),
    )


def _outcomes(applied: Applied, sources: Sequence[Sequence[PathJourney]]) -> dict[str, Outcome]:
    """The outcome of each path by its PA. Each loop overrides it for those that came further."""
    found = {}
    for (schedule, stopping), laid_out in zip(applied.running, applied.laid_out, strict=True):
        if laid_out.journeys:
            found[schedule.path.id] = Outcome.FILTERED_OUT
        elif any(without(stopping.journeys, closed) for closed in schedule.variants()):
            found[schedule.path.id] = Outcome.REJECTED  # Its stops are unplaced.
    for path, code, _ in applied.left_out:
        rejected = code is Code.PATH_REJECTED
        found[path.id] = Outcome.REJECTED if rejected else Outcome.NO_PASSENGER_SERVICE
    for equal in sources:
        for journey in equal[1:]:
            found[journey.path.id] = Outcome.MERGED
    for equal in sources:
        found[equal[0].path.id] = Outcome.PUBLISHED
    # Changes left nothing of the rest.
    for schedule in applied.schedules:
        if schedule.path.id not in found:
            found[schedule.path.id] = Outcome.REPLACED if schedule.rerouted else Outcome.CANCELLED
    return found


def _is_wanted(schedule: Schedule, outcomes: Mapping[str, Outcome], filters: Filter) -> bool:
    """Whether a path is in the feed, or would be if its stops were placed."""
    outcome = outcomes[schedule.path.id]
    if outcome is Outcome.REJECTED:
        return filters.would_take(schedule)
    return outcome in (Outcome.PUBLISHED, Outcome.MERGED)


def _inexact_stops(
    running: Iterable[Running], placement: Placement, findings: Findings
) -> tuple[UnplacedStop, ...]:
    """Report the stops that are estimated or unplaced, the busiest first. List the unplaced."""
    estimated = placement.estimated
    inexact = estimated | placement.unplaced
    calls: Counter[str] = Counter()
    examples: dict[str, TrainPath] = {}
    for schedule, stopping in running:
        for code in (stopping.codes[point] for journey in stopping.journeys for point in journey):
            if code in inexact:
                calls[code] += 1
                examples.setdefault(code, schedule.path)
    unplaced = []
    for code in sorted(calls, key=lambda code: (-calls[code], code)):
        path, name = examples[code], placement.names[code]
        if code in estimated:
            finding = Code.STOP_ESTIMATED
        else:
            finding = Code.STOP_UNPLACED if code.startswith(HOME) else Code.STOP_ABROAD_UNPLACED
            unplaced.append(UnplacedStop(code, name, calls[code]))
        findings.add(finding, verbatim(code, name), path.file, path.number)
    return tuple(unplaced)


def report_inactive_stations(
    journeys: Iterable[Journey], inactive: Mapping[str, str], findings: Findings
) -> None:
    trips = {trip.pattern: trip for journey in journeys for trip in journey.trips}
    stops = {stop.location: (stop, trip) for trip in trips.values() for stop in trip.pattern.stops}
    for code in sorted(stops.keys() & inactive.keys()):
        stop, trip = stops[code]
        detail = verbatim(code, stop.name, f"({inactive[code]})")
        findings.add(Code.STATION_NOT_ACTIVE, detail, train=trip.number)


def refusal(path_counts: PathCounts, max_percent: float) -> Text | None:
    """Say why too little is left to publish, or return None if enough is."""
    czech = [stop for stop in path_counts.unplaced if stop.code.startswith(HOME)]
    lost = sum(stop.calls for stop in czech)
    if lost * 100 > max_percent * path_counts.calls:
        return Text(
            "{lost:,} of {calls:,} calls ({share:.1%}) are at stops with no known position, such "
            "as {name}; --max-unplaced-percent allows {max_percent:g}%. Get the SR70 register "
            "with `cis2gtfs fetch DIR --reference-only` and pass DIR/reference/SR70.xlsx to "
            "--stations, or fill in unplaced-stops.csv.",
            lost=lost,
            calls=path_counts.calls,
            share=lost / path_counts.calls,
            name=czech[0].name,
            max_percent=max_percent,
        )
    fit = Outcome.PUBLISHED, Outcome.MERGED, Outcome.FILTERED_OUT
    if any(outcome in path_counts.outcomes for outcome in fit):
        return None
    counts = listed(
        verbatim(n, outcome.in_words) for outcome, n in sorted(path_counts.outcomes.items())
    )
    return Text(
        "No path has a journey to publish: {choices}. See the findings in the report, and add the "
        "annual archive if it is missing.",
        choices=counts,
    )
