"""Station files: the SR70 register in both layouts, and a user's own list."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.geo import Position
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.text import key
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.reference.coordinates import read_position
from cis2gtfs.reference.tables import HEADER_ROWS, Row, read_sheets

_UIC_COUNTRIES = {"51": "PL", "54": "CZ", "55": "HU", "56": "SK", "80": "DE", "81": "AT"}
_CODE = re.compile(r"([A-Z]{2})?[ :_-]?(\d[\d ]*)(?:[.,]0+)?", re.ASCII)

# Headings as `key` folds them, the best first.
_REGISTER_CODES = "sr70 evidencnicislo"
_CODES = (
    f"{_REGISTER_CODES} code kod locationcode locationprimarycode stationcode stopcode kodstanice "
    "kodzastavky kodsr70 cislosr70 uic uiccode uickod stopid stationid id cislo cislostanice"
)
_NAMES = (
    "tarifninazev nazev name stopname stationname nazevstanice nazevzastavky station stanice "
    "stop zastavka jmeno"
)
_STATE, _ACTIVE = "stavpopis", "aktivni"
_COUNTRIES = "country countrycode countrycodeiso zeme stat"
# Pairs of latitude and longitude, then S-JTSK. A row takes the first pair that it fills.
_AXES = (
    ("gpsndeg", "gpsedeg"),
    (
        "lat latitude stoplat sirka zemepisnasirka zemsirka gpsn gpslat gpssirka latwgs84 n",
        "lon lng long longitude stoplon delka zemepisnadelka zemdelka gpse gpslon gpsdelka "
        "lonwgs84 e",
    ),
    ("gpsy", "gpsx"),
    ("gpsndms", "gpsedms"),
    ("ysjtskx jtskx sjtskx xjtsk xsjtsk northing y", "xsjtsky jtsky sjtsky yjtsk ysjtsk easting x"),
)


class Register(NamedTuple):
    positions: dict[str, Position]
    names: dict[str, str]
    # The file and the line of each position that is from a user's own list, and not from SR70.
    own_rows: dict[str, tuple[str, int]]
    # The state of each location that SR70 lists as not active, such as "Zrušen".
    inactive: dict[str, str]


class _Layout(NamedTuple):
    code: int
    name: int | None
    country: int | None
    axes: list[tuple[int, int]]
    width: int
    is_register: bool = False
    state: int | None = None


def read_register(files: Sequence[Path], findings: Findings) -> Register:
    """Positions and names by location code. A later file wins."""
    register = Register({}, {}, {}, {})
    for path in files:
        layout, rows = _find_table(path, findings)
        _read_rows(path, layout, rows, register, findings)
    return register


def _find_table(path: Path, findings: Findings) -> tuple[_Layout, list[Row]]:
    sheets = read_sheets(path, findings)
    for rows in sheets:
        for index, row in enumerate(rows[:HEADER_ROWS]):
            if layout := _from_header(row):
                return layout, rows[index + 1 :]
    for rows in sheets:
        for index, row in enumerate(rows[:HEADER_ROWS]):
            if layout := _from_values(row):
                return layout, rows[index:]
    raise ConversionError(
        Text(
            "{path}: the file has no station table. Each station needs a code and a position, in "
            "WGS 84 or S-JTSK. Use the headings code, name, lat, lon.",
            path=path,
        )
    )


def _from_header(row: Row) -> _Layout | None:
    columns: dict[str, int] = {}
    for index, heading in enumerate(row.cells):
        columns.setdefault(key(heading), index)
    for index, heading in enumerate(row.cells):  # Without a unit: "Latitude (WGS 84)".
        columns.setdefault(key(re.split(r"[(\[]", heading)[0]), index)

    def find(headings: str) -> int | None:
        return next((columns[name] for name in headings.split() if name in columns), None)

    pairs = [(find(first), find(second)) for first, second in _AXES]
    axes = [(first, second) for first, second in pairs if first is not None and second is not None]
    code = find(_CODES)
    if code is None or not axes:
        return None
    is_register = find(_REGISTER_CODES) is not None
    state = find(_STATE) if is_register else None
    return _Layout(code, find(_NAMES), find(_COUNTRIES), axes, row.width, is_register, state)


def _from_values(row: Row) -> _Layout | None:
    """Without a header, a row is code,name,lat,lon or code,lat,lon."""
    width = row.width
    if width not in (3, 4) or not _CODE.fullmatch(row.cell(0).upper()):
        return None
    try:
        found = read_position(row.cell(width - 2), row.cell(width - 1))
    except ValueError:
        return None
    name = 1 if width == 4 else None
    return _Layout(0, name, None, [(width - 2, width - 1)], width) if found else None


def _read_rows(
    path: Path, layout: _Layout, rows: list[Row], register: Register, findings: Findings
) -> None:
    # The register's codes that begin with a zero begin with two. So a code of four digits has
    # lost them, while one of five is a primary code.
    six_digits = layout.is_register and any(len(row.cell(layout.code)) == 6 for row in rows)
    positions: dict[str, Position] = {}
    faults = []
    for row in rows:
        try:
            if row.width > layout.width:
                raise ValueError(
                    Text("it has too many cells; put values that hold a comma in quotes")
                )
            code = location_code(row.cell(layout.code), row.cell(layout.country), six_digits)
            found = _position(row, layout)
        except ValueError as error:
            faults.append(Text("line {line}: {cause}", line=row.line, cause=text_of(error)))
            continue
        if name := row.cell(layout.name):
            register.names[code] = name
        if key(state := row.cell(layout.state)) == _ACTIVE:
            register.inactive.pop(code, None)
        elif key(state):
            register.inactive[code] = state
        if found:
            position, swapped = found
            if swapped:
                findings.add(
                    Code.AXES_SWAPPED,
                    Text("line {line}: {code} {name}", line=row.line, code=code, name=name),
                    str(path),
                )
            if positions.get(code, position) != position:
                faults.append(
                    Text(
                        "line {line} overrides an earlier row for {code}", line=row.line, code=code
                    )
                )
            positions[code] = position
            register.own_rows.pop(code, None)
            if not layout.is_register:
                register.own_rows[code] = str(path), row.line
    if faults and not positions:
        raise ConversionError(
            Text(
                "{path}: no row is usable ({fault}). Correct the file.", path=path, fault=faults[0]
            )
        )
    for fault in faults:
        findings.add(Code.STATION_ROW_SKIPPED, fault, str(path))
    register.positions.update(positions)


def _position(row: Row, layout: _Layout) -> tuple[Position, bool] | None:
    fault = None
    for first, second in layout.axes:
        try:
            if found := read_position(row.cell(first), row.cell(second)):
                return found
        except ValueError as error:
            fault = fault or error
    if fault:
        raise fault
    return None


def location_code(written: str, country: str = "", six_digits: bool = False) -> str:
    match = _CODE.fullmatch(written.upper())
    digits = match[2].replace(" ", "") if match else ""
    if match and re.fullmatch("[A-Za-z]{2}|", country := match[1] or country):
        country = country.upper()
    else:
        country = ""
    if len(digits) in (7, 8) and digits[:2] in _UIC_COUNTRIES:
        country, digits = _UIC_COUNTRIES[digits[:2]], digits[2:]
    elif six_digits and len(digits) < 5:
        digits = digits.zfill(6)
    if not 0 < len(digits) <= 6:
        raise ValueError(
            Text(
                "'{written}' is not a code like CZ57076, 57076, 570762 or 5457076", written=written
            )
        )
    return (country or "CZ") + digits[:5].zfill(5)
