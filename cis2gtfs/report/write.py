"""Writes the report's files into the work folder, and moves them into place."""

import json
from pathlib import Path

from cis2gtfs.base.staging import put_in_place
from cis2gtfs.report.conversion import Conversion
from cis2gtfs.report.facts import Json, facts
from cis2gtfs.report.page import render
from cis2gtfs.report.unplaced import free_name, write_unplaced
from cis2gtfs.timetable.build import Built

JSON, HTML = "report.json", "report.html"


def stage_report(conversion: Conversion, work: Path, output: Path) -> Json:
    unplaced = built.ledger.unplaced if (built := conversion.of(Built)) else ()
    unplaced_file = free_name(output) if unplaced else None
    if unplaced_file:
        write_unplaced(unplaced, work / unplaced_file)
    report = facts(conversion, unplaced_file)
    (work / JSON).write_bytes(_as_json(report).encode())
    (work / HTML).write_bytes(render(report).encode())
    return report


def publish_report(report: Json, work: Path, output: Path) -> None:
    if name := report["unplaced_stops_file"]:
        put_in_place(work / name, output / name)
    elif report["timetable"]:
        (output / free_name(output)).unlink(missing_ok=True)
    for name in JSON, HTML:
        put_in_place(work / name, output / name)


def _as_json(report: Json) -> str:
    """Each item of a top-level list on a line of its own, which suits grep and diff."""
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def value(content: object) -> str:
        if isinstance(content, list) and content:
            return "[\n    " + ",\n    ".join(map(encode, content)) + "\n  ]"
        return encode(content)

    return "{\n" + ",\n".join(f'  "{name}": {value(c)}' for name, c in report.items()) + "\n}\n"
