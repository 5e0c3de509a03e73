"""The tables of mappings/: their columns, and how one is read and checked."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.text import key, nearest, number_code
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import FACILITY_LISTS, Kind, Mode
from cis2gtfs.reference.codelists import Cells, web_address
from cis2gtfs.reference.coordinates import read_position
from cis2gtfs.reference.register import location_code
from cis2gtfs.reference.tables import HEADER_ROWS, Row, read_sheets

Check = Callable[[str], str]
# In a user's table an empty cell keeps the bundled value, and this one clears it.
CLEAR = "-"


def _one_of(*choices: str, **synonyms: str) -> Check:
    known = {key(choice): choice for choice in choices} | synonyms

    def check(value: str) -> str:
        if key(value) not in known:
            raise ValueError(
                Text("'{value}' is not one of {choices}", value=value, choices=", ".join(choices))
            )
        return known[key(value)]

    return check


def _colour(value: str) -> str:
    if re.fullmatch("#[0-9a-fA-F]{3}", value):
        return "".join(digit * 2 for digit in value[1:]).upper()
    colour = value.zfill(6) if value.isdecimal() else value.removeprefix("#").upper()
    if not re.fullmatch("[0-9A-F]{6}", colour):
        raise ValueError(Text("'{value}' is not a colour like 1559A8", value=value))
    return colour


def _url(value: str) -> str:
    if address := web_address(value):
        return address
    raise ValueError(Text("'{value}' is not an address like https://www.cd.cz", value=value))


def _phone(value: str) -> str:
    if not re.fullmatch(r"\(?\+?[0-9 ()./-]{3,30}", value):
        raise ValueError(Text("'{value}' is not a phone number like +420 123 456 789", value=value))
    return value


def _email(value: str) -> str:
    found = re.fullmatch(r"<?(?:mailto:)?([^\s@,;:<>]+@[^\s@,;:<>]+\.[^\s@,;:<>]+)>?", value, re.I)
    if not found:
        raise ValueError(Text("'{value}' is not an address like info@example.org", value=value))
    return found[1]


def _stop_id(value: str) -> str:
    if not re.fullmatch("[A-Za-z0-9_.-]{1,64}", value):
        raise ValueError(
            Text(
                "both formats cannot hold the stop_id '{value}'. Use up to 64 letters without "
                "diacritics, digits, dots, hyphens and underscores",
                value=value[:80],
            )
        )
    return value


def _facilities(value: str) -> str:
    for entry in value.split():
        name, _, item = entry.partition("=")
        if name not in FACILITY_LISTS or not item.isalpha():
            raise ValueError(
                Text(
                    "'{entry}' should look like {guess}=value",
                    entry=entry,
                    guess=nearest(name, FACILITY_LISTS),
                )
            )
    return value


def _minutes(value: str) -> str:
    number = value.lower().removesuffix("min").strip().replace(",", ".")
    if not re.fullmatch(r"\d{1,2}(\.\d+)?", number, re.ASCII):
        raise ValueError(Text("'{value}' is not a number of minutes below 100", value=value))
    return number


def _ring(value: str) -> str:
    if not re.fullmatch("[1-9][0-9]?", value):
        raise ValueError(Text("'{value}' is not a whole number from 1 to 99", value=value))
    return value


_kind = _one_of(*Kind)
_yes_no = _one_of("yes", "no", ano="yes", ne="no", true="yes", false="no")
_effect = _one_of(
    "call",
    "no_call",
    "operational",
    "pickup_only",
    "dropoff_only",
    "request",
    "leave_early",
    "none",
)

TABLES: dict[str, dict[str, Check]] = {
    "activities": {"effect": _effect, "notice": str, "description": str},
    "traffic_types": {"mode": _one_of(*Mode, "none"), "category": str, "description": str},
    "categories": {"label": str, "kind": _kind, "colour": _colour, "description": str},
    "operators": {
        "name": str,
        "url": _url,
        "abbreviation": str,
        "phone": _phone,
        "email": _email,
        "fare_url": _url,
        "passengers": _yes_no,
    },
    "lines": {
        "label": str,
        "name": str,
        "kind": _kind,
        "colour": _colour,
        "text_colour": _colour,
        "same_as": number_code,
        "system": str,
    },
    "routes": {
        "label": str,
        "name": str,
        "colour": _colour,
        "text_colour": _colour,
        "same_as": number_code,
    },
    "modes": {"prefix": str, "colour": _colour},
    "integrated_systems": {"system": str, "zone": str, "ring": _ring, "name": str},
    "notes": {
        "property": _one_of("wheelchair", "bicycles", "no_bicycles", "cars"),
        "on_bus": _yes_no,
        "facilities": _facilities,
        "text": str,
    },
    "station_names": {"name": str},
    "station_details": {
        "name": str,
        "bus_stop": str,
        "bus_lat": str,
        "bus_lon": str,
        "wheelchair": _one_of(
            "yes",
            "no",
            ano="yes",
            ne="no",
            true="yes",
            false="no",
            **{"1": "yes", "2": "no", "0": ""},
        ),
        "transfer_minutes": _minutes,
        "stop_id": _stop_id,
        "stop_code": str,
        "zone_id": str,
    },
    "destinations": {"name": str, "headsign": str},
}
STATION_TABLES = "station_names", "station_details", "destinations"
# An earlier release ignored these columns, whatever they held. A table that was stored then must
# keep working, so a wrong value in one of them is a warning.
_ADDED_LATER = {"phone", "email", "fare_url", "passengers", "ring"}
_OTHER_HEADINGS = {
    "code": "kod id cislo routeid",
    "name": "nazev jmeno",
    "label": "znacka oznaceni zkratka",
    "url": "www web website",
    "phone": "telefon tel agencyphone",
    "email": "agencyemail",
    "fare_url": "agencyfareurl",
    "colour": "color barva",
    "text_colour": "textcolor barvatextu",
    "description": "popis comment poznamka",
    "kind": "druh",
    "effect": "ucinek",
    "mode": "doprava",
    "category": "kategorie",
    "zone": "pasmo zona",
    "headsign": "cil smer",
    "property": "vlastnost",
    "facilities": "vybaveni",
    "bus_stop": "zastavkanad",
    "bus_lat": "buslatitude lat sirka",
    "bus_lon": "buslongitude lon delka",
    "wheelchair": "wheelchairboarding bezbarierovost bezbarierova",
    "transfer_minutes": "prestup dobaprestupu",
}
_SYNONYMS = {word: column for column, words in _OTHER_HEADINGS.items() for word in words.split()}


class TableRow(NamedTuple):
    table: str
    code: str
    # The cells that are filled.
    cells: Cells
    file: str
    line: int

    @property
    def key(self) -> str:
        """Its code in one spelling, so that CZ54044 and 54044 are one location."""
        if self.table in STATION_TABLES:
            with suppress(ValueError):
                return location_code(self.code)
        return self.code


def read_table(name: str, path: Path, findings: Findings) -> list[TableRow]:
    checks = TABLES[name]
    header, rows = _find_header(path, name, findings)
    columns: dict[str, int] = {}
    for index, column in enumerate(_columns(header, name)):
        if column == "code" or column in checks:
            columns.setdefault(column, index)
        elif column and column != "description":
            detail = Text(
                "column '{heading}'; the table takes code, {choices}",
                heading=header.cell(index),
                choices=", ".join(checks),
            )
            findings.add(Code.TABLE_IGNORED, detail, str(path))
    code_column = columns.pop("code")
    table = []
    for row in rows:
        try:
            if row.width > header.width:
                raise ValueError(
                    Text("it has too many cells; put values that hold a comma in quotes")
                )
            if not (code := number_code(row.cell(code_column))):
                raise ValueError(Text("it has no code"))
            written = {column: row.cell(index) for column, index in columns.items()}
            table.append(_checked(TableRow(name, code, written, str(path), row.line), findings))
            if name == "station_details":
                _check_bus_stop(code, table[-1].cells, findings, f"{path}, line {row.line}")
        except ValueError as error:
            raise wrong_row(str(path), row.line, text_of(error)) from None
    return table


def _checked(row: TableRow, findings: Findings) -> TableRow:
    cells = {}
    for column, value in row.cells.items():
        try:
            if value:
                cells[column] = "" if value == CLEAR else TABLES[row.table][column](value)
        except ValueError as error:
            if column not in _ADDED_LATER:
                raise
            report_unused(row, column, text_of(error), findings)
    return row._replace(cells=cells)


def report_unused(row: TableRow, column: str, cause: Text, findings: Findings) -> None:
    detail = Text(
        "line {line}, column {column}: {cause}", line=row.line, column=column, cause=cause
    )
    findings.add(Code.CELL_NOT_USED, detail, row.file)


def wrong_row(path: str, line: int, cause: Text) -> ConversionError:
    return ConversionError(
        Text("{path}, line {line}: {cause}. Correct the row.", path=path, line=line, cause=cause)
    )


def _check_bus_stop(code: str, cells: Cells, findings: Findings, where: str) -> None:
    found = read_position(cells.get("bus_lat", ""), cells.get("bus_lon", ""))
    if found and found[1]:
        findings.add(Code.AXES_SWAPPED, Text("the bus stop of {code}", code=code), where)


def _columns(row: Row, name: str) -> list[str]:
    known = _SYNONYMS | ({"zkratka": "abbreviation"} if name == "operators" else {})
    known |= {key(column): column for column in TABLES[name]}
    return [known.get(heading, heading) for heading in map(key, row.cells)]


def _find_header(path: Path, name: str, findings: Findings) -> tuple[Row, list[Row]]:
    for rows in read_sheets(path, findings):
        for index, row in enumerate(rows[:HEADER_ROWS]):
            columns = _columns(row, name)
            if "code" in columns and TABLES[name].keys() & columns:
                return row, rows[index + 1 :]
    raise ConversionError(
        Text(
            "{path}: no row of the table names 'code' and another of its columns. Its columns are "
            "code, {choices}.",
            path=path,
            choices=", ".join(TABLES[name]),
        )
    )
