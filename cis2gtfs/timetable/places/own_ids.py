"""The ids that a user gives to stations must name one station each, and none of their stops."""

import re
from collections.abc import Iterable

from cis2gtfs.base.language import Text
from cis2gtfs.reference.columns import TableRow, wrong_row
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.places.stations import Stations

_STOP_ID = re.compile(r"(.*?)(?:_[A-Z]{2}[0-9]{5})?_(?:train|bus|boat)(?:_.*)?")


def refuse_shared_ids(stations: Stations, called: Iterable[str], mappings: Mappings) -> None:
    rows = {
        row.key: row
        for row in mappings.user_rows
        if row.table == "station_details" and "stop_id" in row.cells
    }
    chosen = {code: row for code, row in rows.items() if row.cells["stop_id"]}
    # For each id, the code of the station that has it.
    owners = {code: code for code in called if stations.station_id(code) == code}
    # The stations of the input come last, so that the error names a row which matters.
    for code, row in sorted(chosen.items(), key=lambda item: item[0] in stations.positions):
        stop_id, station = row.cells["stop_id"], stations.station_code(code)
        if owners.setdefault(stop_id, station) != station:
            _refuse(row, owners[stop_id])
    for row in chosen.values():
        if (found := _STOP_ID.fullmatch(row.cells["stop_id"])) and found[1] in owners:
            _refuse(row, owners[found[1]])


def _refuse(row: TableRow, other: str) -> None:
    cause = Text(
        "the stop_id '{id}' already belongs to the station {code} or to one of its stops",
        id=row.cells["stop_id"],
        code=other,
    )
    raise wrong_row(row.file, row.line, cause)
