"""Replies of the KADR code-list service."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path

from cis2gtfs.base import xmlfile
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.text import clean, number_code
from cis2gtfs.base.xmlfile import Element
from cis2gtfs.errors import ConversionError, reason
from cis2gtfs.findings import Code, Findings

Cells = dict[str, str]

# For each kind of row: the table that it adds to, its code, and its attributes by column.
_ROWS = {
    "Linky": ("lines", "Kod", {"label": "Znacka", "name": "Nazev"}),
    "Spolecnost": ("operators", "EvCisloEU", {"name": "ObchodNazev", "url": "WWW"}),
    "IDS": ("integrated_systems", "Kod", {"system": "Zkratka", "name": "Nazev"}),
    "KomercniDruhVlaku": ("categories", "KodTAF", {"label": "Kod"}),
    # Its Nazev is a nickname, such as "dvojka", and no text for passengers.
    "PoznamkyKJR": ("notes", "Kod", {}),
}


@dataclass(frozen=True)
class _Row:
    table: str
    code: str
    cells: Cells
    for_passengers: bool
    valid_from: date
    valid_to: date


@dataclass
class CodeLists:
    rows: list[_Row] = field(default_factory=list)

    def table(self, name: str, day: date | None) -> dict[str, Cells]:
        """One row for each code: the passenger carrier's, and then the last to begin by that day.

        Without a day, it is the row that holds the longest.
        """

        def rank(row: _Row) -> tuple[object, ...]:
            if day is None:
                return row.for_passengers, row.valid_to, row.valid_from
            begun = row.valid_from <= day
            in_force = begun and day <= row.valid_to
            return (
                row.for_passengers,
                in_force,
                begun,
                row.valid_from if begun else day - row.valid_from,
            )

        rows = sorted((row for row in self.rows if row.table == name), key=rank)
        return {row.code: row.cells for row in rows}

    def days_of_change(self, name: str) -> list[date]:
        """The days from which a code of the table has another row, beginning with `date.min`."""
        rows = [row for row in self.rows if row.table == name]
        counts = Counter(row.code for row in rows)
        days = {date.min}
        for row in (row for row in rows if counts[row.code] > 1):
            days |= {row.valid_from, min(row.valid_to, date.max - timedelta(1)) + timedelta(1)}
        return sorted(days - {date.max})


def read_codelists(folder: Path, findings: Findings) -> CodeLists:
    lists = CodeLists()
    try:
        files = [folder] if folder.is_file() else sorted(folder.iterdir())
        for path in files:
            if path.suffix.lower() == ".xml" and not path.name.startswith("."):
                rows = read_reply(path.read_bytes())
                if not rows:
                    findings.add(Code.TABLE_IGNORED, Text("not a known KADR list"), str(path))
                lists.rows += rows
    except OSError as error:
        raise ConversionError(
            Text(
                "{filename}: {cause}. Check the path given to --codelists.",
                filename=error.filename,
                cause=reason(error),
            )
        ) from None
    except xmlfile.BadXml as error:
        raise ConversionError(
            Text(
                "{path}: {cause}. Get it again with `cis2gtfs fetch`.",
                path=path,
                cause=text_of(error),
            )
        ) from None
    if not lists.rows:
        raise ConversionError(
            Text(
                "{folder}: the folder has no KADR code list. Run `cis2gtfs fetch` to get the "
                "lists.",
                folder=folder,
            )
        )
    return lists


def read_reply(data: bytes) -> list[_Row]:
    """The rows of one reply. Raises BadXml."""
    elements = xmlfile.parse(data)[0].iter(*(f"{{*}}{name}" for name in _ROWS))
    return [row for row in map(_row, elements) if row.code]


def _row(element: Element) -> _Row:
    table, code, columns = _ROWS[xmlfile.local_name(element)]
    cells = {column: clean(element.get(name, "")) for column, name in columns.items()}
    if table == "lines":
        cells["name"] = cells["name"].replace(" - ", " – ")
    elif table == "integrated_systems":
        cells["system"], _, cells["zone"] = cells["system"].partition("_")
    elif table == "operators":
        cells["url"] = web_address(cells["url"]) or ""
    return _Row(
        table,
        number_code(clean(element.get(code, ""))),
        cells,
        any(c.get("PrapravaOsob") == "true" for c in element.iterfind("{*}Licence")),
        _day(element.get("PlatnostOd", ""), date.min),
        _day(element.get("PlatnostDo", ""), date.max),
    )


def _day(written: str, otherwise: date) -> date:
    try:
        return date.fromisoformat(written[:10])
    except ValueError:
        return otherwise


def web_address(written: str) -> str | None:
    """The address with a scheme, or None if it is not one."""
    match = re.fullmatch(
        r"(https?://)?([\w-]+(?:\.[\w-]+)+(?::\d+)?(?:[/?#][!-~]*)?)", written, re.A
    )
    return (match[1] or "https://") + match[2] if match else None
