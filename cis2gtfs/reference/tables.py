"""Workbooks and CSV, however they were saved, as rows of text. Shared by every table reader."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base import limits
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.text import CODE_PAGES, clean, decode, likeliest_code_page
from cis2gtfs.errors import ConversionError, inaccessible
from cis2gtfs.findings import Code, Findings

# How far down a header may stand, below titles.
HEADER_ROWS = 30

_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# On a tie the earlier wins: a comma may be a decimal one.
_DELIMITERS = "\t;,|"
_DELIMITER_HINT = re.compile(r'"?sep=([^\w\r\n])"?[\r\n]', re.IGNORECASE)
# What spreadsheets wrap around a value to keep it text.
_TEXT_GUARD = re.compile(r"""="(.*)"|'([-+=@\d].*)""")
# A code that went through a column of decimals. Three zeros could be a thousand.
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]00?")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        if column is None or column >= len(self.cells):
            return ""
        text = clean(self.cells[column])
        if whole := _WHOLE_NUMBER.fullmatch(text):
            return whole[1]
        guarded = _TEXT_GUARD.fullmatch(text)
        return (guarded[1] or guarded[2] or "") if guarded else text

    @property
    def width(self) -> int:
        """The number of cells, without the empty ones at the end."""
        width = len(self.cells)
        while width and not self.cells[width - 1].strip():
            width -= 1
        return width


def read_sheets(path: Path, findings: Findings) -> list[list[Row]]:
    """The rows that are not empty, sheet by sheet. A CSV file is one sheet."""
    try:
        with path.open("rb") as file:
            data = limits.read_up_to(file, limits.TABLE_BYTES)
    except OSError as error:
        raise inaccessible(path, error) from None
    if len(data) > limits.TABLE_BYTES:
        raise _unreadable(
            path, Text("it is over the limit of {limit} MB", limit=limits.TABLE_BYTES >> 20)
        )
    sheets = (
        _workbook(path, data)
        if data.startswith(_WORKBOOK_MAGIC)
        else [_csv(path, _text(path, data, findings))]
    )
    return [[row for row in sheet if row.width] for sheet in sheets]


def _unreadable(path: Path, cause: Text) -> ConversionError:
    return ConversionError(
        Text(
            "{path}: {cause}. Save the table again as .xlsx or as CSV in UTF-8.",
            path=path,
            cause=cause,
        )
    )


def _workbook(path: Path, data: bytes) -> list[Iterable[Row]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names]
    except (CalamineError, OSError) as error:
        raise _unreadable(
            path, Text("it is not a readable workbook ({error})", error=clean(str(error)))
        ) from None
    return [
        [Row(line, list(map(_cell_text, values))) for line, values in enumerate(sheet, 1)]
        for sheet in sheets
    ]


def _cell_text(value: object) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _text(path: Path, data: bytes, findings: Findings) -> str:
    try:
        text, guessed = decode(data, "latin-1")
        if guessed:
            text = data.decode(code_page := likeliest_code_page(data))
    except UnicodeError:
        raise _unreadable(path, Text("it is not text in Unicode or a Czech code page")) from None
    if guessed:
        findings.add(
            Code.ENCODING_GUESSED,
            Text("read as {code_page}", code_page=CODE_PAGES[code_page]),
            str(path),
        )
    return text.rstrip("\x1a")


def _csv(path: Path, text: str) -> list[Row]:
    hint = _DELIMITER_HINT.match(text)
    try:
        delimiter = hint[1] if hint else max(_DELIMITERS, key=lambda d: _regularity(text, d))
        # An open quote would swallow the rest of the file, and this mark with it.
        *rows, mark = _split(text + "\nend", delimiter)
    except csv.Error as error:
        raise _unreadable(path, Text("it is not CSV ({cause})", cause=text_of(error))) from None
    if mark.cells != ["end"]:
        raise _unreadable(
            path, Text("a quotation mark on line {line} is never closed", line=mark.line)
        )
    return [row for row in rows[bool(hint) :] if not "".join(row.cells[:1]).startswith("# ")]


def _split(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        yield Row(line, cells)
        line = reader.line_num + 1


def _regularity(text: str, delimiter: str) -> int:
    """How many of the first rows this delimiter cuts into one number of cells."""
    rows = islice(_split(text[: 1 << 16], delimiter), 2 * HEADER_ROWS)
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return sum(widths.values()) + max(widths.values(), default=0)
