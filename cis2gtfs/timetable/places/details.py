"""What station_details says of each station. The rows of all its twins count."""

from collections.abc import Mapping
from typing import NamedTuple

from cis2gtfs.base.geo import Position, metres
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import slug
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import TariffArea
from cis2gtfs.reference.codelists import Cells
from cis2gtfs.reference.columns import TableRow, report_unused
from cis2gtfs.reference.coordinates import read_position
from cis2gtfs.reference.mappings import Mappings, bundled_table
from cis2gtfs.reference.overlay import laid_over
from cis2gtfs.timetable.schedules.plan import Stage

# A bus may stop in the village, but one further off than this is a typing error.
_BUS_STOP_METRES = 5000


class StationDetails(NamedTuple):
    """What no message has."""

    bus_stop: str = ""
    bus_position: Position | None = None
    wheelchair: bool | None = None
    transfer_seconds: int | None = None
    stop_id: str = ""
    stop_code: str = ""
    # Whether the table sets the fare zone. If it has cleared it, `fare_zone` is None.
    sets_fare_zone: bool = False
    fare_zone: TariffArea | None = None


def details_of_stations(
    mappings: Mappings,
    twins: Mapping[str, str],
    called: Mapping[str, Stage],
    positions: Mapping[str, Position],
    findings: Findings,
) -> dict[str, StationDetails]:
    """By the code of each station. Its own row is laid over those of its twins."""
    bundled = {
        twins.get(code, code): cells for code, cells in bundled_table("station_details").items()
    }
    rows: dict[str, list[TableRow]] = {code: [] for code in bundled if code in positions}
    given = (row for row in mappings.user_rows if row.table == "station_details")
    for row in sorted(given, key=lambda row: row.key not in twins):
        if "stop_id" in row.cells and row.key in twins and called[row.key] > called[twins[row.key]]:
            cause = Text("only a change calls there. Give the id to {code}", code=twins[row.key])
            report_unused(row, "stop_id", cause, findings)
            row = row._replace(cells={c: value for c, value in row.cells.items() if c != "stop_id"})
        if row.key in positions:
            rows.setdefault(twins.get(row.key, row.key), []).append(row)
        else:
            findings.add(Code.UNKNOWN_CODE, Text("station {code} in station_details", code=row.key))
    details = {}
    for code in rows:
        found = details[code] = _typed(laid_over(bundled.get(code, {}), rows[code], findings))
        if found.bus_position and metres(found.bus_position, positions[code]) > _BUS_STOP_METRES:
            detail = Text(
                "the bus stop of {code} is over {bus_stop_metres:,} m from its station",
                code=code,
                bus_stop_metres=_BUS_STOP_METRES,
            )
            findings.add(Code.STATION_ROW_SKIPPED, detail, "station_details")
            details[code] = found._replace(bus_position=None)
    return details


def _typed(row: Cells) -> StationDetails:
    found = read_position(row.get("bus_lat", ""), row.get("bus_lon", ""))
    minutes, zone = row.get("transfer_minutes"), row.get("zone_id")
    return StationDetails(
        bus_stop=row.get("bus_stop", ""),
        bus_position=found[0] if found else None,
        wheelchair={"yes": True, "no": False}.get(row.get("wheelchair", "")),
        transfer_seconds=round(60 * float(minutes)) if minutes else None,
        stop_id=row.get("stop_id", ""),
        stop_code=row.get("stop_code", ""),
        sets_fare_zone=zone is not None,
        fare_zone=TariffArea(f"zone-{slug(zone)}", (), zone, "", short_name=zone) if zone else None,
    )
