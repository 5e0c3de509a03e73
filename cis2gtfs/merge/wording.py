"""The account of a merge as text."""

from collections.abc import Iterator, Mapping
from typing import Any

_SHOWN = 5
_REASONS = {
    "ambiguous": "two of our trains fit it equally",
    "no_such_train": "we have no such train",
    "elsewhere": "it runs away from our stations",
}


def lines(account: Mapping[str, Any]) -> Iterator[str]:
    """The account as text, with the first few of each kind that needs a look."""
    counts = {name: f"{len(items):,}" for name, items in account.items() if isinstance(items, list)}
    yield account["file"]
    trains = (f"{counts[kind]} {kind}" for kind in ("replaced", "continued", "unmatched"))
    carried = account["transfers_carried"]
    yield f"  Trains     {', '.join(trains)}"
    yield f"  Stations   {counts['stations_joined']} joined"
    yield f"  Transfers  {carried:,} carried over, {counts['transfers_lost']} lost"
    yield f"  Ids        {counts['ids_changed']} changed"
    unlinked = [t for t in account["continued"] if not all(p["linked"] for p in t["parts"])]
    to_look_at = {
        "Unmatched": [f"{_train(t)}: {_REASONS[t['reason']]}" for t in account["unmatched"]],
        "Continued, but not from the very end of our train": list(map(_train, unlinked)),
        "Left as they are, as they have frequencies or a faulty row": account["unreadable"],
        "Still a station of its own, as ours has joined an earlier feed's": [
            f"{s['name']} ({s['id']})" for s in account["stations_joined"] if s["kept"] == "both"
        ],
        "Lost transfers": [
            ", ".join(map("=".join, row.items())) for row in account["transfers_lost"]
        ],
        "Changed ids": ["{kind} {old} is now {new}".format_map(c) for c in account["ids_changed"]],
        "Fares that served only replaced trains, and are removed": account["removed"]["fare_id"],
    }
    for title, items in to_look_at.items():
        if items:
            yield f"  {title}:"
            yield from (f"    {item}" for item in items[:_SHOWN])
        if len(items) > _SHOWN:
            yield f"    and {len(items) - _SHOWN:,} more, which --json lists"


def _train(trip: Mapping[str, str]) -> str:
    return "{train} {from} {departure} – {to} (trip {trip_id})".format_map(trip).lstrip()
