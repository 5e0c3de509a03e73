"""What became of each path and each stop, worked out from what the rules returned."""

from collections import Counter
from collections.abc import Sequence

from cis2gtfs.base.language import Text, listed, verbatim
from cis2gtfs.czptt.messages import HOME, TrainPath
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.accounts.filters import Filter
from cis2gtfs.timetable.accounts.path_counts import Outcome, PathCounts, UnplacedStop
from cis2gtfs.timetable.calls.stopping import without
from cis2gtfs.timetable.rules import Applied
from cis2gtfs.timetable.trips.path_journeys import PathJourney


def _outcomes(applied: Applied, sources: Sequence[Sequence[PathJourney]]) -> dict[str, Outcome]:
    """The outcome of each path, by its PA. Each step overrides the last for those that came
    further."""
    schedules, running, cut_paths, left_out = (
        applied.schedules,
        applied.running,
        applied.cut_paths,
        applied.left_out,
    )
    found = {s.path.id: Outcome.REPLACED if s.rerouted else Outcome.CANCELLED for s in schedules}
    for (schedule, stopping), cut_path in zip(running, cut_paths, strict=True):
        if cut_path.journeys:
            found[schedule.path.id] = Outcome.FILTERED_OUT
        elif any(without(stopping.journeys, closed) for closed in schedule.variants()):
            found[schedule.path.id] = Outcome.REJECTED  # Its stops are unplaced.
    for path, code, _ in left_out:
        found[path.id] = (
            Outcome.REJECTED if code is Code.PATH_REJECTED else Outcome.NO_PASSENGER_SERVICE
        )
    found |= {journey.path.id: Outcome.MERGED for equal in sources for journey in equal[1:]}
    return found | {equal[0].path.id: Outcome.PUBLISHED for equal in sources}


def account(
    applied: Applied, sources: Sequence[Sequence[PathJourney]], filters: Filter, findings: Findings
) -> PathCounts:
    """Count what became of the paths, and report the published stops that have no exact position.

    `sources` has, for each journey that the filters kept, the journeys that it was merged from.
    """
    outcomes, schedules, running, placement = (
        _outcomes(applied, sources),
        applied.schedules,
        applied.running,
        applied.placement,
    )
    counts = Counter(outcomes.values())
    concerned = {finding.path_id for finding in findings.strict}
    unwanted = frozenset(
        s.path.id for s in schedules if s.path.id in concerned and not filters.would_take(s)
    )
    if not (placement.estimated or placement.unplaced):
        return PathCounts(counts, unwanted=unwanted)
    total = 0
    calls: Counter[str] = Counter()
    examples: dict[str, TrainPath] = {}
    for schedule, stopping in running:
        outcome = outcomes[schedule.path.id]
        if outcome in (Outcome.PUBLISHED, Outcome.MERGED) or (
            outcome is Outcome.REJECTED and filters.would_take(schedule)
        ):
            for code in (stopping.codes[p] for own in stopping.journeys for p in own):
                total += 1
                if code not in placement.positions or code in placement.estimated:
                    calls[code] += 1
                    examples.setdefault(code, schedule.path)
    unplaced = []
    for code in sorted(calls, key=lambda code: (-calls[code], code)):
        estimated, path, name = code in placement.estimated, examples[code], placement.names[code]
        lost = Code.STOP_UNPLACED if code.startswith(HOME) else Code.STOP_ABROAD_UNPLACED
        finding = Code.STOP_ESTIMATED if estimated else lost
        findings.add(finding, verbatim(code, name), path.file, path.number)
        if not estimated:
            unplaced.append(UnplacedStop(code, name, calls[code]))
    return PathCounts(counts, total, tuple(unplaced), unwanted)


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
    if any(
        map(path_counts.outcomes.get, (Outcome.PUBLISHED, Outcome.MERGED, Outcome.FILTERED_OUT))
    ):
        return None
    counts = listed(
        verbatim(n, outcome.in_words) for outcome, n in sorted(path_counts.outcomes.items())
    )
    return Text(
        "No path has a journey to publish: {choices}. See the findings in the report, and add the "
        "annual archive if it is missing.",
        choices=counts,
    )
