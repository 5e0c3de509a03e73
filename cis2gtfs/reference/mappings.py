"""What codes mean: the bundled tables, the KADR lists and a user's rows, merged."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.language import Text
from cis2gtfs.base.text import key, nearest, number_code, slug
from cis2gtfs.errors import ConversionError, reason
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import PORTAL, Kind, Mode, Operator, TariffArea
from cis2gtfs.reference.bundled import MAPPINGS
from cis2gtfs.reference.codelists import Cells, CodeLists
from cis2gtfs.reference.columns import TABLES, TableRow, read_table
from cis2gtfs.reference.overlay import table_of
from cis2gtfs.reference.unused_cells import report_unused_cells

Tables = dict[str, dict[str, Cells]]
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


class TrafficType(NamedTuple):
    mode: Mode | None
    category: str


class Category(NamedTuple):
    label: str
    kind: Kind = Kind.REGIONAL
    colour: str = ""


class Line(NamedTuple):
    code: str
    label: str = ""
    name: str = ""
    kind: Kind | None = None
    colour: str = ""
    text_colour: str = ""
    # Whether the line later gets another label.
    superseded: bool = False


class ModeStyle(NamedTuple):
    prefix: str
    colour: str


class NoteMeaning(NamedTuple):
    text: str
    property: str = ""
    on_bus: bool = False
    facilities: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Mappings:
    activities: dict[str, str]
    # What passengers are told at a call with that activity.
    activity_notices: dict[str, str]
    traffic_types: dict[str, TrafficType]
    categories: dict[str, Category]
    operators: dict[str, Operator]
    # By the id of the operator.
    abbreviations: dict[str, str]
    # The companies whose paths are no trains for passengers, such as those that are only on offer.
    without_passengers: frozenset[str]
    lines: dict[str, Line]
    # The integrated systems of a line, by its own code: `same_as` does not apply.
    line_systems: dict[str, tuple[str, ...]]
    modes: dict[Mode, ModeStyle]
    areas: dict[str, TariffArea]
    notes: dict[str, NoteMeaning]
    station_names: dict[str, str]
    headsigns: dict[str, str]
    # What a user chose for single routes, by their ids in capitals.
    routes: dict[str, Cells]
    # The tables as text, and the rows that the user wrote. They serve to find rows without effect.
    tables: Tables
    user_rows: Sequence[TableRow]
    # `lines` has the latest labels. For a line that had others, these are the days of each change.
    label_changes: dict[str, list[date]] = field(default_factory=dict)
    # The lines that had another label, from each day of a change on. The first day is `date.min`.
    earlier_lines: dict[date, dict[str, Line]] = field(default_factory=dict)

    def on(self, day: date | None) -> "Mappings":
        """These mappings with the line labels that hold from one of the days of a change."""
        return replace(self, lines=self.lines | self.earlier_lines[day]) if day else self

    def operator(self, code: str) -> Operator:
        return self.operators.get(code) or Operator(slug(code or "unknown"), _unnamed(code), PORTAL)

    def has_name(self, operator_code: str) -> bool:
        return self.operator(operator_code).name != _unnamed(operator_code)

    def category_labelled(self, label: str) -> Category:
        return next((c for c in self.categories.values() if c.label == label), Category(label))


def _unnamed(operator_code: str) -> str:
    return f"Dopravce {operator_code}" if operator_code else "Neznámý dopravce"


def read_user_tables(folder: Path, findings: Findings) -> list[TableRow]:
    try:
        files = [folder] if folder.is_file() else sorted(folder.iterdir())
    except OSError as error:
        raise ConversionError(
            Text(
                "{folder}: {cause}. Check the path given to --mappings.",
                folder=folder,
                cause=reason(error),
            )
        ) from None
    names = {key(name): name for name in TABLES}
    tables: list[list[TableRow]] = []
    for path in files:
        if path.name.startswith((".", "~$")):
            continue
        name = names.get(key(path.stem))
        if name:
            tables.append(read_table(name, path, findings))
        elif path.suffix.lower() in _TABLE_SUFFIXES:
            advice = Text(
                "did you mean {guess}{suffix}?",
                guess=nearest(path.stem, TABLES),
                suffix=path.suffix,
            )
            if "station" in path.stem and "detail" not in path.stem:
                advice = Text("give station files to --stations")
            findings.add(
                Code.TABLE_IGNORED, Text("not a known table; {advice}", advice=advice), str(path)
            )
    if not tables:
        raise ConversionError(
            Text(
                "{folder}: the folder has no table. Name the files after their tables: {choices}.",
                folder=folder,
                choices=", ".join(TABLES),
            )
        )
    return [row for table in tables for row in table]


@cache
def bundled_table(name: str) -> dict[str, Cells]:
    return table_of({}, read_table(name, MAPPINGS / f"{name}.csv", Findings()), Findings())


def merge(codelists: CodeLists, rows: Sequence[TableRow], findings: Findings) -> Mappings:
    """The result depends on no message, so a day shows the same whatever else is in the input."""
    user = {name: [row for row in rows if row.table == name] for name in TABLES}
    # These are laid over the bundled ones later, once it is known which codes are one station.
    user["station_details"] = []
    user_lines = table_of({}, user["lines"], Findings())
    tables = {
        name: table_of(_below(name, codelists, None), user[name], findings) for name in TABLES
    }
    report_unused_cells(rows, tables, findings)
    latest = _typed(tables, user_lines, rows)
    before: dict[str, Line] = {}
    for day in codelists.days_of_change("lines"):
        table = table_of(_below("lines", codelists, day), user["lines"], Findings())
        lines = {code: _line(code, table, user_lines) for code in table}
        latest.earlier_lines[day] = {
            code: line._replace(superseded=True)
            for code, line in lines.items()
            if line.label != latest.lines[code].label
        }
        for code, line in before.items():
            if lines[code].label != line.label:
                latest.label_changes.setdefault(code, []).append(day)
        before = lines
    return latest


def _below(name: str, codelists: CodeLists, day: date | None) -> dict[str, Cells]:
    """What a user's rows are laid over. The bundled rows win, but KADR knows the lines better."""
    table = codelists.table(name, day)
    for code, cells in bundled_table(name).items():
        listed = table.get(code, {})
        if name != "lines" or listed.get("label", "") in ("", cells.get("label")):
            table[code] = listed | cells
        if name == "lines" and listed.get("name"):
            table[code]["name"] = listed["name"]
    return table


def _typed(tables: Tables, user_lines: dict[str, Cells], user: Sequence[TableRow]) -> Mappings:
    modes = {mode: tables["modes"].get(mode.upper(), {}) for mode in Mode}
    return Mappings(
        activities={
            number_code(code, 4): row.get("effect", "")
            for code, row in tables["activities"].items()
        },
        activity_notices={
            number_code(code, 4): row["notice"]
            for code, row in tables["activities"].items()
            if row.get("notice")
        },
        traffic_types={
            code: TrafficType(
                Mode(row["mode"]) if row.get("mode", "") not in ("", "none") else None,
                row.get("category", ""),
            )
            for code, row in tables["traffic_types"].items()
        },
        categories={
            code: Category(row["label"], _kind(row) or Kind.REGIONAL, row.get("colour", ""))
            for code, row in tables["categories"].items()
            if row.get("label")
        },
        operators={
            number_code(code, 4): Operator(
                id=slug(number_code(code, 4)),
                name=row.get("name") or _unnamed(number_code(code, 4)),
                url=row.get("url") or PORTAL,
                phone=row.get("phone", ""),
                email=row.get("email", ""),
                fare_url=row.get("fare_url", ""),
            )
            for code, row in tables["operators"].items()
        },
        abbreviations={
            slug(number_code(code, 4)): row.get("abbreviation", "")
            for code, row in tables["operators"].items()
        },
        without_passengers=frozenset(
            number_code(code, 4)
            for code, row in tables["operators"].items()
            if row.get("passengers") == "no"
        ),
        lines={code: _line(code, tables["lines"], user_lines) for code in tables["lines"]},
        line_systems={
            code: tuple(name.strip() for name in row["system"].split("+"))
            for code, row in tables["lines"].items()
            if row.get("system")
        },
        modes={
            mode: ModeStyle(row.get("prefix", ""), row.get("colour", ""))
            for mode, row in modes.items()
        },
        areas={code: _area(code, row) for code, row in tables["integrated_systems"].items()},
        notes={code: _note(code, row) for code, row in tables["notes"].items() if row},
        station_names=_by_location(tables["station_names"], "name"),
        headsigns=_by_location(tables["destinations"], "headsign"),
        routes=tables["routes"],
        tables=tables,
        user_rows=user,
    )


def _by_location(table: dict[str, Cells], column: str) -> dict[str, str]:
    return {code: row[column] for code, row in table.items() if row.get(column)}


def _kind(row: Cells) -> Kind | None:
    return Kind(row["kind"]) if row.get("kind") else None


def _line(code: str, table: dict[str, Cells], user: dict[str, Cells]) -> Line:
    """A code that is `same_as` another is that line, unless the user gave it a row of its own."""
    given = user.get(code, {}).keys() - {"system"}
    other = table[code].get("same_as", "")
    if other in table and (not given or "same_as" in given):
        code = other
    row = table[code]
    return Line(
        code,
        row.get("label", ""),
        row.get("name", ""),
        _kind(row),
        row.get("colour", ""),
        row.get("text_colour", ""),
    )


def _area(code: str, row: Cells) -> TariffArea:
    system = row.get("system") or f"IDS {code}"
    label = f"{system} {row.get('zone', '')}".strip()
    return TariffArea(
        id=slug(code),
        systems=tuple(system.split("+")),
        label=label,
        name=row.get("name") or label,
        ring=int(row.get("ring") or 0),
        short_name=row.get("zone", ""),
    )


def unknown_area(code: str) -> TariffArea:
    return _area(code, {})


def _note(code: str, row: Cells) -> NoteMeaning:
    entries = (entry.partition("=") for entry in row.get("facilities", "").split())
    return NoteMeaning(
        row.get("text") or f"Poznámka {code}",
        row.get("property", ""),
        row.get("on_bus") == "yes",
        tuple((name, value) for name, _, value in entries),
    )


def unknown_note(code: str) -> NoteMeaning:
    return _note(code, {})
