"""The transfers of another feed hold for our trains.

Each end of a row names a stop, and perhaps a route or a trip. Where a replaced train was meant, the
row is repeated for whatever stands for it there: each of our trips, or a part that stays. Where two
rows then say the same of one transfer, an existing row wins, and else the one with the longer time.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from cis2gtfs.base.days import Days
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.merge.places import Stop
from cis2gtfs.merge.references import Tables, cell, rows_of, together, with_rows, without
from cis2gtfs.merge.replacing import Replaced
from cis2gtfs.merge.trips import Trip

Row = dict[str, str]
SIDES = "from", "to"
KEY = [f"{side}_{thing}_id" for side in SIDES for thing in ("stop", "route", "trip")]
_NOT_POSSIBLE, _BETWEEN_TRIPS = "3", ("4", "5")


class _End(NamedTuple):
    stop: str
    route: str
    trip: str


class _StandIn(NamedTuple):
    """What arrives, or leaves, in place of a replaced trip at one of its calls."""

    # The stop of that call.
    theirs: Stop
    end: _End
    # Whether it ends there, or starts there.
    is_terminus: bool


class Carried(NamedTuple):
    tables: Tables
    # The number of rows that now hold for our trains too.
    carried: int
    # The rows that concern a replaced trip, its route or its stops, and that nothing stands for.
    not_carried: list[Row]


def carry_over(
    tables: Tables, theirs: Tables, replaced: Sequence[Replaced], stops: Mapping[str, Stop]
) -> Carried:
    """Add the transfers of the other feed, which `tables` does not have yet."""
    if (rows := theirs.get("transfers")) is None:
        return Carried(tables, 0, [])
    ends, gone = _Ends(replaced, stops), {item.trip.id for item in replaced if not item.stays}
    concerned = pl.any_horizontal(cell(rows, name).is_in(list(ends.concerned)) for name in KEY)
    count, not_carried, new = 0, [], []
    for written in rows.filter(concerned).iter_rows(named=True):
        row = dict.fromkeys(KEY, "") | written
        if repeated := ends.rows_for(row, gone):
            count += 1
            new += repeated
        else:
            not_carried.append(row)
    tables = together(tables, without({"transfers": rows}, "trip_id", gone))
    present, added = set(rows_of(tables, "transfers", *KEY).iter_rows()), []
    for row in sorted(new, key=_seconds, reverse=True):
        key = tuple(row[column] for column in KEY)
        within_a_trip = row["from_trip_id"] and row["from_trip_id"] == row["to_trip_id"]
        if key not in present and not within_a_trip:
            present.add(key)
            added.append({column: value for column, value in row.items() if value})
    return Carried(with_rows(tables, "transfers", added), count, not_carried)


def _seconds(row: Row) -> int:
    written = row.get("min_transfer_time", "").strip()
    return int(written) if written.isdecimal() and len(written) < 10 else 0


class _Ends:
    def __init__(self, replaced: Iterable[Replaced], stops: Mapping[str, Stop]) -> None:
        # By the side of a row and the trip that it names.
        self._of_trip: dict[tuple[str, str], list[_StandIn]] = defaultdict(list)
        # By the side, the stop or station, and the route that it names. Either may be empty.
        self._of_place: dict[tuple[str, str, str], dict[_End, None]] = defaultdict(dict)
        self._days: dict[str, Days] = {}
        self.concerned: set[str] = set()
        for item in replaced:
            trip = item.trip
            for side, stand_in in self._stand_ins(item, stops):
                theirs, (stop, route, _) = stand_in.theirs, stand_in.end
                self._of_trip[side, trip.id].append(stand_in)
                self._of_place[side, theirs.id, ""][_End(stop, "", "")] = None
                for place in theirs.id, theirs.parent:
                    self._of_place[side, place, trip.route][_End(stop, route, "")] = None
                self.concerned.add(theirs.id)
            self.concerned |= {trip.id, trip.route}

    def _stand_ins(self, item: Replaced, stops: Mapping[str, Stop]) -> list[tuple[str, _StandIn]]:
        found = []

        def add(side: str, index: int, stop: str, trip: Trip, key: str, terminus: bool) -> None:
            theirs = stops[item.trip.calls[index].stop]
            found.append((side, _StandIn(theirs, _End(stop, trip.route, key), terminus)))

        for fit in item.fits:
            for index, at in fit.visits.items():
                visit = fit.train.visits[at]
                for side, ours, end in ("from", visit.arriving, -1), ("to", visit.leaving, 0):
                    if ours:
                        trip, call = ours
                        self._days[trip.id] = trip.days
                        add(side, index, call.stop, trip, trip.id, call is trip.calls[end])
        for part in item.parts:
            for index, call in zip(part.indexes, part.calls, strict=True):
                first, last = index == part.indexes[0], index == part.indexes[-1]
                if not first:
                    add("from", index, call.stop, item.trip, part.id, last)
                if not last:
                    add("to", index, call.stop, item.trip, part.id, first)
        return found

    def rows_for(self, row: Row, gone: set[str]) -> list[Row]:
        """The row repeated for each pair of ends that stand for its own."""
        kind = row.get("transfer_type", "").strip()
        named = [_End(*(row[f"{side}_{thing}_id"] for thing in _End._fields)) for side in SIDES]
        choices = [
            dict.fromkeys([end] * (end.trip not in gone), True) | self._others(side, end)
            for side, end in zip(SIDES, named, strict=True)
        ]
        return [
            row | dict(zip(KEY, (*start, *end), strict=True))
            for (start, ends_here), (end, starts_here) in product(*(c.items() for c in choices))
            if [start, end] != named or not gone.isdisjoint((start.trip, end.trip))
            if self._may_meet(start.trip, end.trip)
            if kind not in _BETWEEN_TRIPS or (ends_here and starts_here) or start.trip == end.trip
            # Two platforms with no way between them do not close our one stop to transfers.
            if not (kind == _NOT_POSSIBLE and start == end and named[0] != named[1])
        ]

    def _others(self, side: str, named: _End) -> dict[_End, bool]:
        """What stands for one end of a row, and whether that is the end of a trip."""
        if not named.trip:
            return dict.fromkeys(self._of_place.get((side, named.stop, named.route), ()), False)
        return {
            end._replace(route=named.route and end.route): is_terminus
            for theirs, end, is_terminus in self._of_trip.get((side, named.trip), ())
            if named.stop in ("", theirs.id, theirs.parent)
        }

    def _may_meet(self, first: str, second: str) -> bool:
        """A row between two of our trips is needless if they never run within a day."""
        if first not in self._days or second not in self._days:
            return True
        return any(self._days[first] & self._days[second].shifted(days) for days in (-1, 0, 1))
