"""A whole GTFS feed as text, read and written without interpreting any value."""

import csv
import io
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.feedzip import FeedZip
from cis2gtfs.base.language import Text
from cis2gtfs.compare.reading import tables as reading
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.errors import BadFeed
from cis2gtfs.gtfs.calendars import WEEKDAYS
from cis2gtfs.merge.references import ID_COLUMNS, TABLES, Tables

_NEEDED = {
    "agency": ["agency_timezone"],
    "stops": ["stop_id"],
    "routes": ["route_id", "route_type"],
    "trips": ["trip_id", "route_id", "service_id"],
    "stop_times": ["trip_id", "stop_sequence"],
}
# Capitals in these names are forgiven, as `diff` forgives them.
_READ = {
    *WEEKDAYS,
    *[
        "start_date",
        "end_date",
        "date",
        "exception_type",
        "agency_timezone",
        "route_type",
        "transfer_type",
    ],
    *["stop_name", "stop_lat", "stop_lon", "location_type", "trip_short_name", "trip_headsign"],
    *["stop_sequence", "arrival_time", "departure_time", "pickup_type", "drop_off_type"],
}
# A table that is absent does no harm. But one that lacks this column would be misread.
_KEYS = {"calendar": "service_id", "calendar_dates": "service_id", "transfers": "transfer_type"}


class TextFeed(NamedTuple):
    path: Path
    tables: Tables
    # The files that are no table of GTFS, by their names.
    files: dict[str, bytes]
    warnings: list[str]


def read_text_feed(path: Path) -> TextFeed:
    with closing(reading.Tables(path)) as source:
        source.refuse_if_too_large()
        for table in _NEEDED:
            if table not in source:
                raise source.lacks(table)
        feed = TextFeed(source.path, {}, source.other_files(TABLES), [])
        for table in sorted(table for table in TABLES if table in source):
            try:
                rows = _rows(source, table, feed.warnings)
            except BadFeed as fault:
                if table != "feed_info":
                    raise
                feed.warnings.append(f"{fault.cause}.")
                continue
            source.check_columns(table, _NEEDED.get(table, ()), rows.columns)
            if len(rows) and table in _KEYS:
                source.check_columns(table, [_KEYS[table]], rows.columns)
            if rows.width:
                feed.tables[table] = rows
        return feed


def _rows(source: reading.Tables, table: str, warnings: list[str]) -> pl.DataFrame:
    """Only the names of the columns and the ids lose their outer blanks, as in a planner."""
    data = source.text(table)
    try:
        lines = pl.read_csv(data, has_header=False, infer_schema=False).fill_null("")
    except pl.exceptions.PolarsError:
        lines = _ragged_lines(source, table, data)
    lines = (
        lines.filter(pl.any_horizontal(pl.all().str.strip_chars() != "")) if lines.width else lines
    )
    if lines.is_empty():
        return pl.DataFrame()
    rows, columns = lines[1:], {}
    for place, heading in zip(lines.columns, lines.row(0), strict=True):
        name = heading.strip()
        if name.lower() in _READ or (table, name.lower()) in ID_COLUMNS:
            name = name.lower()
        if (table, name) in ID_COLUMNS and name not in columns:
            columns[name] = pl.col(place).str.strip_chars()
        elif name and name not in columns:
            columns[name] = pl.col(place)
        elif lost := (rows[place] != "").sum():
            warnings.append(
                f"{table}.txt has cells in a column with no name of its own, which are left out "
                f"({lost:,}). Give that column a name."
            )
    return rows.select(**columns)


def _ragged_lines(source: reading.Tables, table: str, data: bytes) -> pl.DataFrame:
    """Read a table that polars refuses, as it has rows of unequal length or stray quotes."""
    try:
        lines = list(csv.reader(io.StringIO(data.decode(), newline=""), strict=True))
    except csv.Error as error:
        cause = Text("is not a table ({splitline})", splitline=str(error))
        raise source.fault(table, cause) from None
    width = max(map(len, lines), default=0)
    padded = [line + [""] * (width - len(line)) for line in lines]
    return pl.DataFrame(padded, {str(n): pl.String for n in range(width)}, orient="row")


def write_text_feed(tables: Tables, files: dict[str, bytes], path: Path) -> None:
    """A table that has no row is left out."""
    with FeedZip(path) as feed:
        for name, rows in sorted(tables.items()):
            if len(rows):
                feed.add(f"{name}.txt", [rows.select(pl.all().replace("", None)).write_csv()])
        for name, data in sorted(files.items()):
            feed.add_bytes(name, data)
