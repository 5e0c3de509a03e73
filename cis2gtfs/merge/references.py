"""Which column of which table names what. Renaming and removing both follow from that."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from cis2gtfs.compare.reading.library import pl

# A feed's tables by their names without .txt. Every cell is text, and none is null.
Tables = dict[str, pl.DataFrame]
# For each kind of id, the new id of each old one.
Renaming = dict[str, dict[str, str]]

# For each kind of id, the columns that have it. Those with a star define it.
_KINDS = {
    "agency_id": "*agency routes fare_attributes attributions",
    "stop_id": "*stops stop_times stops.parent_station transfers.from_stop_id transfers.to_stop_id "
    "pathways.from_stop_id pathways.to_stop_id stop_areas location_group_stops "
    "fare_leg_join_rules.from_stop_id fare_leg_join_rules.to_stop_id",
    "route_id": "*routes trips transfers.from_route_id transfers.to_route_id fare_rules "
    "attributions route_networks",
    "trip_id": "*trips stop_times frequencies transfers.from_trip_id transfers.to_trip_id "
    "attributions",
    "service_id": "*calendar *calendar_dates trips timeframes "
    "booking_rules.prior_notice_service_id",
    "shape_id": "*shapes trips",
    "block_id": "*trips",
    "level_id": "*levels stops",
    "pathway_id": "*pathways",
    "attribution_id": "*attributions",
    "fare_id": "*fare_attributes fare_rules",
    "area_id": "*areas stop_areas fare_leg_rules.from_area_id fare_leg_rules.to_area_id",
    "network_id": "*networks *routes route_networks fare_leg_rules "
    "fare_leg_join_rules.from_network_id fare_leg_join_rules.to_network_id",
    "fare_product_id": "*fare_products fare_leg_rules fare_transfer_rules",
    "fare_media_id": "*fare_media fare_products",
    "rider_category_id": "*rider_categories fare_products",
    "timeframe_group_id": "*timeframes fare_leg_rules.from_timeframe_group_id "
    "fare_leg_rules.to_timeframe_group_id",
    "leg_group_id": "*fare_leg_rules fare_transfer_rules.from_leg_group_id "
    "fare_transfer_rules.to_leg_group_id",
    "location_group_id": "*location_groups location_group_stops stop_times",
    "booking_rule_id": "*booking_rules stop_times.pickup_booking_rule_id "
    "stop_times.drop_off_booking_rule_id",
    # Passengers read a zone's id, and a fare holds for its own agency only. So it is never renamed.
    "zone_id": "stops fare_rules.origin_id fare_rules.destination_id fare_rules.contains_id",
}
# The kind of a translation's `record_id`, by its `table_name`.
_TRANSLATED = {
    "agency": "agency_id",
    "stops": "stop_id",
    "routes": "route_id",
    "trips": "trip_id",
    "stop_times": "trip_id",
    "pathways": "pathway_id",
    "levels": "level_id",
    "attributions": "attribution_id",
}
# A thing is there for the sake of these columns. The order is that in which one frees the next.
_USED_BY = (
    ("route_id", "trips"),
    ("service_id", "trips timeframes booking_rules.prior_notice_service_id"),
    ("shape_id", "trips"),
    # A platform goes first, and then the station that it leaves empty.
    *[
        (
            "stop_id",
            "stop_times stops.parent_station pathways.from_stop_id pathways.to_stop_id "
            "location_group_stops",
        )
    ]
    * 2,
    ("level_id", "stops"),
    ("zone_id", "stops"),
    ("agency_id", "routes"),
    # A fare without rules would hold for every ride.
    ("fare_id", "fare_rules"),
)


def _columns(kind: str, written: str) -> list[tuple[str, str]]:
    """Read a list of `table.column`. A column that is not named is called as its kind is."""
    parts = (word.removeprefix("*").partition(".") for word in written.split())
    return [(table, column or kind) for table, _, column in parts]


_COLUMNS = {kind: _columns(kind, written) for kind, written in _KINDS.items()}
ID_COLUMNS = {pair for pairs in _COLUMNS.values() for pair in pairs}
TABLES = {table for table, _ in ID_COLUMNS} | {"translations", "licenses", "feed_info"}


def rows_of(tables: Tables, table: str, *columns: str) -> pl.DataFrame:
    """Those columns without their outer blanks. An absent column, or table, is read as empty."""
    rows = tables.get(table, pl.DataFrame())
    if rows.is_empty():
        return pl.DataFrame(schema=dict.fromkeys(columns, pl.String))
    return rows.with_columns(cell(rows, name).str.strip_chars() for name in columns).select(columns)


def cell(rows: pl.DataFrame, column: str) -> pl.Expr:
    return pl.col(column) if column in rows else pl.lit("").alias(column)


def _values(tables: Tables, columns: Iterable[tuple[str, str]]) -> set[str]:
    present = ((table, column) for table, column in columns if column in tables.get(table, ()))
    return {value for table, column in present for value in tables[table][column].unique()} - {""}


def ids(tables: Tables, kind: str) -> set[str]:
    """The ids of one kind that a feed defines."""
    starred = " ".join(word for word in _KINDS[kind].split() if word.startswith("*"))
    return _values(tables, _columns(kind, starred))


def free_id(wanted: str, taken: set[str]) -> str:
    """That id, or the first of id_2, id_3 and so on that is not taken. It is then added to them."""
    found, number = wanted, 1
    while found in taken:
        number += 1
        found = f"{wanted}_{number}"
    taken.add(found)
    return found


def apart_from(ours: Tables, theirs: Tables, suffix: str) -> Renaming:
    """New ids for those of `theirs` that `ours` has too."""
    renaming = {}
    for kind in _KINDS:
        first, second = ids(ours, kind), ids(theirs, kind)
        taken = first | second
        renaming[kind] = {old: free_id(f"{old}_{suffix}", taken) for old in sorted(first & second)}
    return renaming


def _translates(rows: pl.DataFrame, kind: str) -> pl.Expr:
    tables = [table for table, of_table in _TRANSLATED.items() if of_table == kind]
    return cell(rows, "table_name").is_in(tables)


def renamed(tables: Tables, renaming: Renaming) -> Tables:
    tables = dict(tables)
    for kind, new_ids in renaming.items():
        for table, column in (*_COLUMNS[kind], ("translations", "record_id")) if new_ids else ():
            if column in (rows := tables.get(table, pl.DataFrame())):
                applies = _translates(rows, kind) if table == "translations" else pl.lit(True)
                new = pl.when(applies).then(pl.col(column).replace(new_ids)).otherwise(column)
                tables[table] = rows.with_columns(new.alias(column))
    return tables


def without(tables: Tables, kind: str, gone: Collection[str]) -> Tables:
    """Remove those things, and every row that names one."""
    tables = dict(tables)
    for table, column in (*_COLUMNS[kind], ("translations", "record_id")) if gone else ():
        if column in (rows := tables.get(table, pl.DataFrame())):
            applies = _translates(rows, kind) if table == "translations" else pl.lit(True)
            tables[table] = rows.filter(~(applies & pl.col(column).is_in(list(gone))))
    return tables


def without_orphans(tables: Tables, before: Tables) -> Tables:
    """Remove what was in use `before` and is so no longer. What was never used stays."""
    for kind, written in _USED_BY:
        users = _columns(kind, written)
        tables = without(tables, kind, _values(before, users) - _values(tables, users))
    return tables


def together(*feeds: Tables) -> Tables:
    """The rows of all those feeds. A column that one of them lacks is empty in its rows."""
    names = dict.fromkeys(name for feed in feeds for name in feed)
    return {
        name: pl.concat([feed[name] for feed in feeds if name in feed], how="diagonal").fill_null(
            ""
        )
        for name in names
    }


def with_rows(tables: Tables, table: str, rows: Sequence[Mapping[str, str]]) -> Tables:
    if not rows:
        return tables
    return together(tables, {table: pl.DataFrame(rows, infer_schema_length=None).fill_null("")})


def with_cells(tables: Tables, table: str, cells: Mapping[tuple[int, str], str]) -> Tables:
    """Set some cells of a table, which are given by the number of their row and their column."""
    rows = tables[table]
    for column in dict.fromkeys(column for _, column in cells):
        new = {row: value for (row, name), value in cells.items() if name == column}
        values = pl.int_range(pl.len()).replace_strict(new, default=cell(rows, column))
        rows = rows.with_columns(values.alias(column))
    return tables | {table: rows}
