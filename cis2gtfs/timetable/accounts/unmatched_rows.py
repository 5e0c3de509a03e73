"""Finds the rows in a user's tables that can never apply, and the code that was probably meant.

A valid code that this input happens not to use is no fault, so it is not reported.
"""

import re
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from functools import cached_property

from cis2gtfs.base import limits
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import key, nearest
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.load import Inputs
from cis2gtfs.reference import bundled
from cis2gtfs.reference.columns import STATION_TABLES, TableRow
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.register import Register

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
    stations = _StationGuesser(dict(_locations(inputs)) | dict(names), register)
    routes = {route_id.upper() for route_id in route_ids}
    routes |= {re.sub("_RAIL$", "_BUS", route) for route in routes}  # Any may get buses one day.

    def is_matched(row: TableRow) -> bool:
        if row.table in STATION_TABLES:
            return row.key in stations.known
        return row.code in routes if row.table == "routes" else _can_be_a_code(row.code, row.table)

    def meant_by(row: TableRow) -> list[str]:
        if row.table in STATION_TABLES:
            return stations.meant_by(row)
        if row.table == "routes":
            return [nearest(row.code, route_ids)] if routes else []
        return _meant_by(row, mappings)

    unmatched = [row for row in mappings.user_rows if not is_matched(row)]
    for index, row in enumerate(unmatched):
        guesses = meant_by(row) if index < limits.ROWS_WITH_SUGGESTIONS else []
        _report(row.code, guesses, row.file, row.line, findings)
    for code, (file, line) in own_stations.items():
        if meant := stations.in_place_of(code, own_stations, unplaced):
            _report(code, meant, file, line, findings)


def _report(written: str, guesses: list[str], file: str, line: int, findings: Findings) -> None:
    detail = Text("line {line}: nothing has the code '{code}'", line=line, code=written)
    if guesses:
        meant = ", ".join(guesses[:_GUESSES_SHOWN])
        detail = Text("{fault}. Did you mean {guess}?", fault=detail, guess=meant)
    findings.add(Code.MAPPING_ROW_UNMATCHED, detail, file)


class _StationGuesser:
    def __init__(self, in_input: Mapping[str, str], register: Register) -> None:
        self._in_input, self._register = in_input, register
        in_table = {code: station.name for code, station in bundled.by_code().items()}
        self.known = (
            dict.fromkeys(register.positions, "") | in_table | register.names | dict(in_input)
        )
        self._in_input_by_name = _by_name(in_input)

    @cached_property
    def _known_by_name(self) -> dict[str, list[str]]:
        return _by_name(self.known)

    def meant_by(self, row: TableRow) -> list[str]:
        """The stations that a row of a table may mean."""
        return self._described(
            self._in_input_by_name.get(key(row.code))
            or self._in_input_by_name.get(key(row.cells.get("name", "")))
            or _one_slip_from(row.key, self._in_input)
            or self._known_by_name.get(key(row.code), [])
        )

    def in_place_of(
        self, code: str, listed: Container[str], unplaced: Collection[str]
    ) -> list[str]:
        """The stations that a row of a user's station file may mean, if nothing has its code."""
        if code in self._in_input or code in bundled.by_code():
            return []
        namesakes = self._in_input_by_name.get(key(self._register.names.get(code, "")), [])
        unlisted = [other for other in namesakes if other not in listed]
        return self._described(unlisted or _one_slip_from(code, unplaced))

    def _described(self, codes: Iterable[str]) -> list[str]:
        return [f"{code} ({self.known[code]})" for code in sorted(codes)]


def _by_name(names: Mapping[str, str]) -> dict[str, list[str]]:
    codes: dict[str, list[str]] = {}
    for code, name in names.items():
        if key(name):
            codes.setdefault(key(name), []).append(code)
    return codes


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
