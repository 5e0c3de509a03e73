"""What became of another feed, as `merge --json` tells it. Its things have their own ids here."""

from typing import Any

from cis2gtfs.base.days import Days, clock_text
from cis2gtfs.merge.overlap import Overlap
from cis2gtfs.merge.references import Renaming, Tables, ids, rows_of
from cis2gtfs.merge.replacing import Replaced
from cis2gtfs.merge.transfers import KEY, Carried
from cis2gtfs.merge.trips import Trip

Json = dict[str, Any]
_REMOVABLE = "route_id", "stop_id", "agency_id", "fare_id"


def account_of(
    overlap: Overlap,
    carried: Carried,
    renaming: Renaming,
    theirs: Tables,
    merged: Tables,
    covered: Days,
) -> Json:
    old = {kind: {new: key for key, new in keys.items()} for kind, keys in renaming.items()}

    def as_it_was(kind: str, key: str) -> str:
        return old[kind].get(key, key)

    def described(trip: Trip) -> Json:
        first, last = (overlap.stops[trip.calls[end].stop].name for end in (0, -1))
        return {
            "trip_id": as_it_was("trip_id", trip.id),
            "train": trip.name,
            "from": first,
            "departure": clock_text(trip.calls[0].departure),
            "to": last,
        }

    present = {kind: ids(merged, kind) for kind in (*_REMOVABLE, *filter(renaming.get, renaming))}
    left = set(rows_of(merged, "transfers", *KEY).iter_rows()) if carried.not_carried else set()
    lost = [row for row in carried.not_carried if tuple(map(row.get, KEY)) not in left]
    return {
        "replaced": [described(item.trip) for item in overlap.replaced if not item.parts],
        "continued": [
            described(item.trip)
            | {"parts": [{"trip_id": p.id, "linked": bool(p.links)} for p in item.parts]}
            for item in overlap.replaced
            if item.parts
        ],
        "unmatched": [
            described(trip) | {"reason": reason} for trip, reason in _unmatched(overlap, covered)
        ],
        "unreadable": [as_it_was("trip_id", key) for key in overlap.unreadable],
        "stations_joined": [
            {
                "id": as_it_was("stop_id", station.id),
                "name": station.name,
                "our_id": ours.id,
                "our_name": ours.name,
                "kept": "theirs" if joins else "ours" if not station.is_station else "both",
            }
            for ours, there, joins in overlap.places
            if ours.is_station and (station := joins or overlap.stops[there[0].station])
        ],
        "transfers_carried": carried.carried,
        "transfers_lost": [
            {
                column: as_it_was(column.partition("_")[2], row[column])
                for column in KEY
                if row[column]
            }
            for row in lost
        ],
        "ids_changed": [
            {"kind": kind, "old": key, "new": new}
            for kind, keys in renaming.items()
            for key, new in keys.items()
            if {key, new} <= present[kind]
        ],
        "removed": {
            kind: sorted(as_it_was(kind, key) for key in ids(theirs, kind) - present[kind])
            for kind in _REMOVABLE
        },
        "trip_pairs": [
            {"trip_id": as_it_was("trip_id", item.trip.id), "our_trip_id": ours}
            for item in overlap.replaced
            for ours in _our_trips(item)
        ],
    }


def _our_trips(item: Replaced) -> list[str]:
    found = {link.trip.id for part in item.parts for link in part.links}
    for fit in item.fits:
        hops = fit.train.visits[min(fit.visits.values()) : max(fit.visits.values())]
        found |= {visit.leaving.trip.id for visit in hops if visit.leaving}
    return sorted(found)


def _unmatched(overlap: Overlap, covered: Days) -> list[tuple[Trip, str]]:
    """Their trains that stay although they run on our days. Those that need a look come first."""
    matched = {item.trip for item in overlap.replaced}
    found: dict[str, list[Trip]] = {"ambiguous": [], "no_such_train": [], "elsewhere": []}
    for trip in overlap.trips:
        if trip not in matched and trip.days & covered:
            on_our_lines = sum(call.stop in overlap.near for call in trip.calls) > 1
            reason = "no_such_train" if on_our_lines else "elsewhere"
            found["ambiguous" if trip in overlap.ambiguous else reason].append(trip)
    return [(trip, reason) for reason, trips in found.items() for trip in trips]
