"""Finds the rows in a user's tables that can never apply, and the code that was probably meant.

A valid code that this input happens not to use is no fault, so it is not reported.
"""

import re
from collections.abc import Collection, Iterator, Mapping

from cis2gtfs.base.language import Text
from cis2gtfs.base.text import key, nearest
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.load import Inputs
from cis2gtfs.reference import bundled
from cis2gtfs.reference.columns import TableRow
from cis2gtfs.reference.mappings import Mappings, as_location

_STATION_TABLES = ("station_names", "station_details", "destinations")
_FORMS = {"activities": r"\d+|CZ\d\d", "traffic_types": r"\d+|[A-Z]\d", "modes": "RAIL|BUS|BOAT"}
_NAMING_COLUMNS = ("label", "abbreviation", "name", "system", "description", "text", "prefix")
# A longer list of stations is a register, and is expected to have more than the input needs.
_LONGEST_OWN_LIST = 500
_GUESSES_SHOWN = 6


def report_unmatched_rows(
    inputs: Inputs,
    names: Mapping[str, str],
    unplaced: Collection[str],
    route_ids: Collection[str],
    findings: Findings,
) -> None:
    """Report the user's rows that can never apply.

    `names` has the public name of each location of the paths that run.
    """
    mappings, register = inputs.mappings, inputs.register
    own_stations = register.own_rows if len(register.own_rows) <= _LONGEST_OWN_LIST else {}
    if not (mappings.user_rows or own_stations):
        return
    in_input = dict(_locations(inputs)) | dict(names)
    known = {code: own.name for code, own in bundled.by_code().items()} | register.names | in_input
    routes = {route_id.upper() for route_id in route_ids}

    def report(written: str, guesses: list[str], file: str, line: int) -> None:
        detail = Text("line {line}: nothing has the code '{code}'", line=line, code=written)
        if guesses:
            meant = ", ".join(guesses[:_GUESSES_SHOWN])
            detail = Text("{fault}. Did you mean {guess}?", fault=detail, guess=meant)
        findings.add(Code.MAPPING_ROW_UNMATCHED, detail, file)

    def stations(codes: Collection[str]) -> list[str]:
        return [f"{code} ({known[code]})" for code in sorted(codes)]

    by_name: dict[str, list[str]] = {}
    for code, name in in_input.items():
        by_name.setdefault(key(name), []).append(code)
    for row in mappings.user_rows:
        if row.table in _STATION_TABLES:
            if (code := as_location(row.code)) not in known and code not in register.positions:
                named = by_name.get(key(row.code)) or by_name.get(key(row.cells.get("name", "-")))
                meant = named or _one_slip_from(code, in_input)
                meant = meant or [c for c, name in known.items() if key(name) == key(row.code)]
                report(row.code, stations(meant), row.file, row.line)
        elif row.table == "routes":
            if row.code not in routes:
                report(
                    row.code, [nearest(row.code, route_ids)] if routes else [], row.file, row.line
                )
        elif not _can_be_a_code(row.code, row.table):
            report(row.code, _meant_by(row, mappings), row.file, row.line)
    for code, (file, line) in own_stations.items():
        if code not in in_input and code not in bundled.by_code():
            named = by_name.get(key(register.names.get(code, "")) or "-", [])
            meant = [c for c in named if c not in own_stations] or _one_slip_from(code, unplaced)
            if meant:
                report(code, stations(meant), file, line)


def _locations(inputs: Inputs) -> Iterator[tuple[str, str]]:
    paths = inputs.messages.paths
    for itinerary in dict.fromkeys(path.itinerary for path in paths):
        yield from ((location.code, location.name) for location in itinerary.locations)
    for header in dict.fromkeys(path.header for path in paths):
        yield from ((end.code, end.name) for end in header if end)


def _can_be_a_code(code: str, table: str) -> bool:
    return bool(re.fullmatch(_FORMS.get(table, r"\d+"), code))


def _one_slip_from(code: str, codes: Collection[str]) -> list[str]:
    """The codes that differ from it in one character, or in the order of two."""

    def is_near(other: str) -> bool:
        differing = sum(a != b for a, b in zip(code, other, strict=False))
        return differing == 1 or (differing == 2 and sorted(code) == sorted(other))

    return [other for other in codes if len(other) == len(code) and is_near(other)]


def _meant_by(row: TableRow, mappings: Mappings) -> list[str]:
    """The codes whose label or name the row gives, or the code within a route's id."""
    in_route_id = {"lines": r"L(\d+)(?:[-_].*)?", "operators": r".*_(\d+)_[A-Z]+"}.get(row.table)
    if in_route_id and (found := re.fullmatch(in_route_id, row.code)):
        return [found[1]]
    if row.table == "modes":
        return [nearest(row.code.lower(), ("rail", "bus", "boat"))]
    return [
        f"{code} ({cells['system']})" if row.table == "lines" and cells.get("system") else code
        for code, cells in mappings.tables[row.table].items()
        if _can_be_a_code(code, row.table)
        and key(row.code) in (key(cells.get(column, "")) for column in _NAMING_COLUMNS)
    ]
