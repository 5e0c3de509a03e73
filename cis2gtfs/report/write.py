"""Writes the report's files into the work folder."""

from pathlib import Path

from cis2gtfs.base.text import json_text
from cis2gtfs.publish.previous import REPORT, reported_trips
from cis2gtfs.report.conversion import Conversion
from cis2gtfs.report.facts import Json, facts
from cis2gtfs.report.page import render
from cis2gtfs.report.unplaced import free_name, write_unplaced

HTML = "report.html"


def write_report(
    conversion: Conversion, work: Path, output: Path
) -> tuple[Json, list[str], list[str]]:
    """Return the report, the names of its files, and those of earlier files that it outdates."""
    unplaced = conversion.built.path_counts.unplaced if conversion.built else ()
    unplaced_file = free_name(output) if unplaced else None
    if unplaced_file:
        write_unplaced(unplaced, work / unplaced_file)
    guards = None if conversion.error else conversion.guards
    report = facts(conversion, unplaced_file, guards.trips if guards else reported_trips(output))
    (work / REPORT).write_bytes(json_text(report).encode())
    (work / HTML).write_bytes(render(report, conversion.settings.language).encode())
    outdated = [free_name(output)] if report["timetable"] and not unplaced else []
    return report, [*filter(None, [unplaced_file]), REPORT, HTML], outdated
