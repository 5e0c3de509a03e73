"""Cells of a user's tables that cannot take effect, because of what the rest of their row says."""

from collections.abc import Iterable, Iterator, Mapping

from cis2gtfs.base.language import Text
from cis2gtfs.findings import Findings
from cis2gtfs.reference.codelists import Cells
from cis2gtfs.reference.columns import TableRow, report_unused
from cis2gtfs.reference.overlay import has_effect

# Without a value in this column, the other cells of a row mean nothing.
_NEEDED = {"categories": "label", "traffic_types": "mode"}


def report_unused_cells(
    rows: Iterable[TableRow], tables: Mapping[str, Mapping[str, Cells]], findings: Findings
) -> None:
    for row in rows:
        for column, cause in _unused(row, tables[row.table]):
            if column in row.cells and has_effect(row.table, column):
                report_unused(row, column, cause, findings)


def _unused(row: TableRow, table: Mapping[str, Cells]) -> Iterator[tuple[str, Text]]:
    whole = table.get(row.key, {})
    if (needed := _NEEDED.get(row.table)) and not whole.get(needed):
        cause = Text("the row has no {column}", column=needed)
        yield from ((column, cause) for column in row.cells if column != needed)
    if row.table == "integrated_systems" and not whole.get("zone"):
        yield "ring", Text("the row has no {column}", column="zone")
    if row.table == "lines" and (other := row.cells.get("same_as")):
        if other not in table:
            yield "same_as", Text("there is no line {code}", code=other)
        else:
            cause = Text("same_as makes it the line {code}", code=other)
            yield from (
                (column, cause) for column in row.cells if column not in ("same_as", "system")
            )
    if row.table == "routes":
        for column in "name", "colour", "text_colour":
            if row.cells.get(column) == "":
                yield column, Text("every route must have this, so it cannot be cleared")
        if other := whole.get("same_as"):
            cause = Text("same_as puts its trips on the route {id}", id=other)
            yield from ((column, cause) for column in row.cells if column != "same_as")
