"""The column `same_as` of a user's routes.csv puts a route's trips on another route.

The buses of a route go where its trains go, unless the bus route has a row of its own.
"""

from collections.abc import Mapping

from cis2gtfs.base.language import Text
from cis2gtfs.base.ordering import topological
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import Mode
from cis2gtfs.reference.columns import TableRow
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.routes.keys import RouteKey
from cis2gtfs.timetable.schedules.plan import Stage


def named_routes(mappings: Mappings) -> set[str]:
    """The ids, in capitals, that routes.csv has in either column."""
    return {*mappings.routes, *(row.get("same_as", "") for row in mappings.routes.values())}


def moves(
    stages: Mapping[RouteKey, Stage], mappings: Mappings, findings: Findings
) -> dict[RouteKey, RouteKey]:
    """For each route that is moved, the route that its trips end up on.

    `stages` has the first stage of every route, in any year.
    """
    by_id = {key.id.upper(): key for key in stages}
    rows = {row.code: row for row in mappings.user_rows if row.table == "routes"}
    targets = {code: row["same_as"] for code, row in mappings.routes.items() if row.get("same_as")}
    steps = {}
    for code in sorted(targets.keys() & by_id.keys()):
        if fault := _fault(by_id[code], targets[code], by_id, stages):
            _report(rows[code], fault, findings)
        else:
            steps[code] = [targets[code]]
    ends: dict[str, RouteKey] = {}
    for code in topological(steps):
        ends[code] = ends[steps[code][0]] if code in steps else by_id[code]
    for code in sorted(steps.keys() - ends.keys()):
        _report(rows[code], Text("same_as leads in a circle"), findings)
    moved = {by_id[code]: ends[code] for code in steps if code in ends}
    for key, target in list(moved.items()):
        buses = key._replace(mode=Mode.BUS)
        if buses.id.upper() not in rows:
            moved[buses] = target._replace(mode=Mode.BUS)
    return moved


def _fault(
    key: RouteKey, target: str, by_id: Mapping[str, RouteKey], stages: Mapping[RouteKey, Stage]
) -> Text | None:
    if (other := by_id.get(target)) and (other.operator, other.mode) != (key.operator, key.mode):
        return Text("same_as names {id}, which has another operator or mode", id=other.id)
    # A route that only a change brings must not take over one of the plan.
    if not other or stages[other] > stages[key]:
        return Text("same_as names the unknown route {id}", id=target)
    return None


def _report(row: TableRow, fault: Text, findings: Findings) -> None:
    detail = Text("line {line}: {fault}", line=row.line, fault=fault)
    findings.add_once(Code.ROUTE_NOT_MOVED, detail, row.file)
