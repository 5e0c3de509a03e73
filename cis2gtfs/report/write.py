"""Writes the report's files into the work folder."""

from pathlib import Path

from cis2gtfs.base.text import json_text
from cis2gtfs.publish.guards import Verdict
from cis2gtfs.publish.previous import REPORT, reported_trips
from cis2gtfs.report.conversion import Conversion
from cis2gtfs.report.facts import Json, facts
from cis2gtfs.report.page import render
from cis2gtfs.report.unplaced import free_name, write_unplaced
from cis2gtfs.timetable.build import Built

HTML = "report.html"


def stage_report(conversion: Conversion, work: Path, output: Path) -> tuple[Json, list[str]]:
    """The report, and the names of its files."""
    unplaced = built.ledger.unplaced if (built := conversion.of(Built)) else ()
    unplaced_file = free_name(output) if unplaced else None
    if unplaced_file:
        write_unplaced(unplaced, work / unplaced_file)
    verdict = None if conversion.error else conversion.of(Verdict)
    report = facts(conversion, unplaced_file, verdict.trips if verdict else reported_trips(output))
    (work / REPORT).write_bytes(json_text(report).encode())
    (work / HTML).write_bytes(render(report).encode())
    return report, [*filter(None, [unplaced_file]), REPORT, HTML]
