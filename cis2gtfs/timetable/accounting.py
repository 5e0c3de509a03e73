"""What became of each path and each stop, worked out from what the rules returned."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from cis2gtfs.czptt.messages import Path
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.calls import without
from cis2gtfs.timetable.changes import Schedule
from cis2gtfs.timetable.filters import Filter
from cis2gtfs.timetable.journeys import PathJourney
from cis2gtfs.timetable.ledger import Ledger, Outcome, UnplacedStop
from cis2gtfs.timetable.outlines import Outline
from cis2gtfs.timetable.placing import Placement
from cis2gtfs.timetable.running import LeftOut, Running


def outcomes(
    schedules: Iterable[Schedule],
    running: Iterable[Running],
    outlines: Iterable[Outline],
    left_out: Iterable[LeftOut],
    sources: Sequence[Sequence[PathJourney]],
) -> dict[str, Outcome]:
    """By PA. Each step overrides the last for the paths that came further.

    `sources` has, for each published journey, the equal journeys that it was merged from.
    """
    found = {s.path.id: Outcome.REPLACED if s.rerouted else Outcome.CANCELLED for s in schedules}
    for (schedule, stopping), outline in zip(running, outlines, strict=True):
        if outline.journeys:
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
    outcomes: Mapping[str, Outcome],
    schedules: Iterable[Schedule],
    running: Iterable[Running],
    placement: Placement,
    filters: Filter,
    findings: Findings,
) -> Ledger:
    """Reports the stops without an exact position, of the paths that the filters let through."""
    counts = Counter(outcomes.values())
    concerned = {case.path_id for case in findings.cases}
    unwanted = frozenset(
        s.path.id for s in schedules if s.path.id in concerned and not filters.would_take(s)
    )
    if not placement.estimated and placement.called <= placement.positions.keys():
        return Ledger(counts, unwanted=unwanted)
    total = 0
    calls: Counter[str] = Counter()
    examples: dict[str, Path] = {}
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
        finding = Code.STOP_ESTIMATED if estimated else Code.STOP_UNPLACED
        findings.add(finding, f"{code} {name}", path.file, path.number)
        if not estimated:
            unplaced.append(UnplacedStop(code, name, calls[code]))
    return Ledger(counts, total, tuple(unplaced), unwanted)


def refusal(ledger: Ledger, max_percent: float) -> str:
    """Why too little is left to publish; empty if enough is."""
    lost = sum(stop.calls for stop in ledger.unplaced)
    if lost * 100 > max_percent * ledger.calls:
        return (
            f"{lost:,} of {ledger.calls:,} calls ({lost / ledger.calls:.1%}) are at stops with no "
            f"known position, such as {ledger.unplaced[0].name}; --max-unplaced-percent allows "
            f"{max_percent:g}%. Get the SR70 register with `cis2gtfs fetch DIR --reference-only` "
            "and pass DIR/reference/SR70.xlsx to --stations, or fill in unplaced-stops.csv."
        )
    if any(map(ledger.outcomes.get, (Outcome.PUBLISHED, Outcome.MERGED, Outcome.FILTERED_OUT))):
        return ""
    counts = (f"{n} {o.replace('_', ' ')}" for o, n in ledger.counts.items() if n)
    return (
        f"No path has a journey to publish: {', '.join(counts)}. "
        "See the findings in the report, and add the annual archive if it is missing."
    )
