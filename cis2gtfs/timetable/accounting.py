"""Stops without an exact position are reported, and too many unplaced calls stop the run."""

from collections import Counter
from collections.abc import Iterable, Mapping

from cis2gtfs.czptt.messages import Path
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.calls import StoppingPattern
from cis2gtfs.timetable.ledger import Ledger, UnplacedStop
from cis2gtfs.timetable.placing import Placement


def account_for_stops(
    wanted: Iterable[tuple[Path, StoppingPattern]],
    placement: Placement,
    names: Mapping[str, str],
    ledger: Ledger,
    findings: Findings,
) -> None:
    """`wanted` are the paths that the filters let through."""
    calls: Counter[str] = Counter()
    examples: dict[str, Path] = {}
    for path, stopping in wanted:
        for journey in stopping.journeys:
            for point in journey:
                code = stopping.locations[point].code
                if code not in placement.positions or code in placement.estimated:
                    calls[code] += 1
                    examples.setdefault(code, path)
    for code in sorted(calls, key=lambda code: (-calls[code], code)):
        estimated, path = code in placement.estimated, examples[code]
        finding = Code.STOP_ESTIMATED if estimated else Code.STOP_UNPLACED
        findings.add(finding, f"{code} {names[code]}", path.file, path.number)
        if not estimated:
            ledger.unplaced.append(UnplacedStop(code, names[code], calls[code]))


def refuse_if_too_few(ledger: Ledger, max_percent: float) -> None:
    lost = sum(stop.calls for stop in ledger.unplaced)
    if lost * 100 > max_percent * ledger.calls:
        raise ConversionError(
            f"{lost:,} of {ledger.calls:,} calls ({lost / ledger.calls:.1%}) are at stops with no "
            f"known position, such as {ledger.unplaced[0].name}; --max-unplaced-percent allows "
            f"{max_percent:g}%. Get the SR70 register with `cis2gtfs fetch DIR --reference-only` "
            "and pass DIR/reference/SR70.xlsx to --stations, or fill in unplaced-stops.csv."
        )
