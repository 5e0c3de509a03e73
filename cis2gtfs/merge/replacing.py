"""A matched trip gives way to our train on the days that our feed covers.

What it has beyond our train stays as a *part*, and is linked so that passengers stay seated. For
example, the trip T runs A-B-C-D, and our train runs B-C:

    T           A-B-C-D    only on its days outside our feed, if it has any
    T_before    A-B        goes on as our train
    T_after     C-D        goes on from our train

If the whole trip has no day left, its first part keeps the id T.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cis2gtfs.base.days import DAY, Days, union
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.gtfs.calendars import WEEKDAYS, calendar_rows
from cis2gtfs.gtfs.trips import clock
from cis2gtfs.merge.fits import CLOSE_SECONDS, Fit
from cis2gtfs.merge.references import Tables, free_id, ids, rows_of, with_cells, with_rows
from cis2gtfs.merge.trains import IN_SEAT, TIMED, TripCall
from cis2gtfs.merge.trips import Call, Trip

_FORBIDDEN = "1"
_BUS_TYPES = "3", "714"


class Part(NamedTuple):
    id: str
    # The indexes of the trip's calls that it has.
    indexes: range
    # Its calls. The one at the junction is at our stop, if it is linked there.
    calls: list[Call]
    # Whether it comes before our train.
    leads_in: bool
    # The trips of ours that it goes on as, or from, with their calls at the junction.
    links: list[TripCall]


class Replaced(NamedTuple):
    trip: Trip
    fits: list[Fit]
    # The days on which it gives way. On its others it stays whole.
    days: Days
    parts: list[Part]

    @property
    def stays(self) -> Days:
        return self.trip.days - self.days


def plan(matched: Mapping[Trip, list[Fit]], covered: Days, tables: Tables) -> list[Replaced]:
    taken, found = ids(tables, "trip_id"), []
    for trip in sorted(matched, key=lambda trip: trip.row):
        fits = matched[trip]
        first, last = min(f.calls[0] for f in fits), max(f.calls[-1] for f in fits)
        days = trip.days & (covered.shifted(-fits[0].shift) | union(fit.days for fit in fits))
        if not days:
            continue
        if first == last:  # It only meets our train, so all of it is a part on all its days.
            days = trip.days
        parts: list[Part] = []
        for name, indexes in ("before", range(first + 1)), ("after", range(last, len(trip.calls))):
            if len(indexes) > 1:
                keeps_id = days == trip.days and not parts
                key = trip.id if keeps_id else free_id(f"{trip.id}_{name}", taken)
                parts.append(_part(key, trip, indexes, fits, leads_in=name == "before"))
        found.append(Replaced(trip, fits, days, parts))
    return found


def _part(key: str, trip: Trip, indexes: range, fits: Sequence[Fit], leads_in: bool) -> Part:
    """Where the two feeds' times at the junction cross by a few minutes, ours is right."""
    calls, junction = [trip.calls[index] for index in indexes], indexes[-1 if leads_in else 0]
    links = {
        link: time
        for link, time, gap in _meetings(fits, junction, leads_in)
        if gap >= -CLOSE_SECONDS
    }
    call = trip.calls[junction]
    stop = next(iter(links)).call.stop if links else call.stop
    if leads_in:
        end = min([call.arrival, *links.values()])
        calls[-1] = call._replace(stop=stop, departure=call.arrival)
        calls = [Call(c.stop, min(c.arrival, end), min(c.departure, end), c.row) for c in calls]
    else:
        start = max([call.departure, *links.values()])
        calls[0] = call._replace(stop=stop, arrival=call.departure)
        calls = [Call(c.stop, max(c.arrival, start), max(c.departure, start), c.row) for c in calls]
    return Part(key, indexes, calls, leads_in, list(links))


def _meetings(
    fits: Sequence[Fit], junction: int, leads_in: bool
) -> Iterator[tuple[TripCall, int, int]]:
    """Each of our trains that starts or ends at the junction, its time there, and the wait."""
    for fit in fits:
        end = 0 if leads_in else len(fit.train.visits) - 1
        if fit.visits.get(junction) == end:
            visit, call = fit.train.visits[end], fit.trip.calls[junction]
            if leads_in and visit.leaving:
                time = visit.departure + fit.shift * DAY
                yield visit.leaving, time, time - call.arrival
            elif visit.arriving:
                time = visit.arrival + fit.shift * DAY
                yield visit.arriving, time, call.departure - time


def with_replacements(tables: Tables, replaced: Sequence[Replaced]) -> Tables:
    """Apply the plan to trips, stop_times and the calendars, and add the links."""
    routes = rows_of(tables, "routes", "route_id", "route_type").iter_rows()
    buses = {route for route, kind in routes if kind in _BUS_TYPES}
    parts = [(item, part) for item in replaced for part in item.parts]
    needed = {item.stays for item in replaced if item.stays}
    needed |= {item.days for item, _ in parts if item.stays}
    tables = _with_services(tables, needed)
    new_trips, new_calls, links = [], [], []
    our_calls: dict[tuple[int, str], str] = {}
    for item, part in parts:
        row = tables["trips"].row(item.trip.row, named=True) | {"trip_id": part.id}
        new_trips.append(row | ({"service_id": item.days.id} if item.stays else {}))
        new_calls += _call_rows(item.trip, part, tables)
        for link in part.links:
            links.append(
                _link_row(part, link, seated=buses.isdisjoint((link.trip.route, item.trip.route)))
            )
            our_calls |= _at_junction(link.call, part.leads_in, tables)
    shortened = {(item.trip.row, "service_id"): item.stays.id for item in replaced if item.stays}
    tables = with_cells(with_cells(tables, "trips", shortened), "stop_times", our_calls)
    gone = pl.col("trip_id").is_in([item.trip.id for item in replaced if not item.stays])
    for table, rows in ("trips", new_trips), ("stop_times", new_calls):
        tables = with_rows(tables | {table: tables[table].filter(~gone)}, table, rows)
    return with_rows(tables, "transfers", links)


def _with_services(tables: Tables, needed: set[Days]) -> Tables:
    """A service's id is a hash of its days, so one that our feed has already is the same."""
    taken = ids(tables, "service_id")
    services = [days for days in needed if days.id not in taken]
    headers = {
        "calendar": ("service_id", *WEEKDAYS, "start_date", "end_date"),
        "calendar_dates": ("service_id", "date", "exception_type"),
    }
    for (table, header), texts in zip(headers.items(), calendar_rows(services), strict=True):
        lines = "".join(texts).splitlines()
        tables = with_rows(
            tables, table, [dict(zip(header, line.split(","), strict=True)) for line in lines]
        )
    return tables


def _call_rows(trip: Trip, part: Part, tables: Tables) -> list[dict[str, str]]:
    rows = []
    for index, call in zip(part.indexes, part.calls, strict=True):
        row = tables["stop_times"].row(call.row, named=True) | {"trip_id": part.id}
        if call != trip.calls[index] or index in (part.indexes[0], part.indexes[-1]):
            row["stop_id"] = call.stop
            row["arrival_time"], row["departure_time"] = clock(call.arrival), clock(call.departure)
        rows.append(row)
    junction, rule = (rows[-1], "drop_off_type") if part.leads_in else (rows[0], "pickup_type")
    if part.links and junction.get(rule) == _FORBIDDEN:
        junction[rule] = "0"
    return rows


def _at_junction(call: Call, leads_in: bool, tables: Tables) -> dict[tuple[int, str], str]:
    """The cells of our call that change. The departure from the junction is now the part's.

    OpenTripPlanner drops a link at which boarding or alighting is forbidden, so that is lifted.
    """
    rule = "pickup_type" if leads_in else "drop_off_type"
    cells = {} if leads_in else {"departure_time": clock(call.arrival), "stop_headsign": ""}
    if tables["stop_times"].row(call.row, named=True).get(rule) == _FORBIDDEN:
        cells[rule] = "0"
    return {(call.row, column): value for column, value in cells.items()}


def _link_row(part: Part, link: TripCall, seated: bool) -> dict[str, str]:
    ours = link.trip.id, link.call.stop
    before, after = (
        ((part.id, part.calls[-1].stop), ours)
        if part.leads_in
        else (ours, (part.id, part.calls[0].stop))
    )
    return {
        "from_stop_id": before[1],
        "to_stop_id": after[1],
        "from_trip_id": before[0],
        "to_trip_id": after[0],
        "transfer_type": IN_SEAT if seated else TIMED,
    }
