"""The one way in which cells are laid over others, whatever the table and the column.

An empty cell keeps the value below it, and `-` clears it. Where two of a user's rows give one cell
different values, the later wins, and the earlier is named in a warning.
"""

from collections.abc import Iterable

from cis2gtfs.base.language import Text
from cis2gtfs.findings import Findings
from cis2gtfs.reference.codelists import Cells
from cis2gtfs.reference.columns import TableRow, report_unused

# These columns are for whoever reads the table.
FOR_THE_READER = {("station_details", "name"), ("destinations", "name")}


def laid_over(below: Cells, rows: Iterable[TableRow], findings: Findings) -> Cells:
    """The cells of one thing, after all those rows for it."""
    given: dict[str, TableRow] = {}
    for row in rows:
        for column, value in row.cells.items():
            earlier = given.get(column)
            if earlier and earlier.cells[column] != value and has_effect(row.table, column):
                cause = Text("line {line} gives it another value", line=row.line)
                report_unused(earlier, column, cause, findings)
            given[column] = row
    return below | {column: row.cells[column] for column, row in given.items()}


def has_effect(table: str, column: str) -> bool:
    return column != "description" and (table, column) not in FOR_THE_READER


def table_of(
    below: dict[str, Cells], rows: Iterable[TableRow], findings: Findings
) -> dict[str, Cells]:
    by_code: dict[str, list[TableRow]] = {}
    for row in rows:
        by_code.setdefault(row.key, []).append(row)
    return below | {
        code: laid_over(below.get(code, {}), by_code[code], findings) for code in by_code
    }
