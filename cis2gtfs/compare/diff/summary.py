"""What `diff` and the report show: the changed trains, and the groups that they fall into."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache
from typing import Any

from cis2gtfs.base import day_words
from cis2gtfs.base.days import Days, Window, union
from cis2gtfs.base.language import Text, listed, verbatim
from cis2gtfs.compare.diff import wording
from cis2gtfs.compare.diff.at_station import changes_at
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.differences import DifferenceKind
from cis2gtfs.compare.diff.entries import Entry, by_entry
from cis2gtfs.compare.diff.groups import RANKS, Group, groups
from cis2gtfs.compare.diff.network import Network
from cis2gtfs.compare.diff.runs import ChangedRun

Json = dict[str, Any]
# A train that moves by no more than this is only counted.
_SLIGHT_SECONDS = 60
_KEYS_IN_A_GROUP = "train", "from", "departure", "to", "bus", "text", "when"


def summary(comparison: Comparison, days: Days, today: date, station: str | None = None) -> Json:
    """Describe the changes on those days. Whatever lies wholly in the past comes last."""
    changes = comparison.changes if station is None else changes_at(comparison, station)
    within = (change._replace(days=change.days & days) for change in changes)
    entries = by_entry(
        comparison, (change for change in within if change.days and change.differences)
    )
    dated = {entry: union(change.days for change in runs) for entry, runs in entries.items()}
    coming = Window(today).cut
    soonest = sorted(
        dated, key=lambda e: (coming(dated[e]).start or date.max.toordinal(), dated[e].start)
    )
    trains: dict[str, set[str]] = {kind.value: set() for kind in DifferenceKind}
    for entry in entries:
        for difference in entry.differences:
            trains[difference.kind].add(entry.train)
    described = cache(_days)
    told = {entry: _entry(entry, comparison.names) | described(dated[entry]) for entry in soonest}
    return {
        "first_day": days.first.isoformat(),
        "last_day": days.last.isoformat(),
        "trains_changed": len({entry.train for entry in entries}),
        "summary": {kind: len(names) for kind, names in trains.items()},
        "groups": _groups(comparison, entries, told, days, today),
        "total": len(told),
        "trains": list(told.values()),
    }


def _days(days: Days) -> Json:
    return {
        "days": list(map(str, days)),
        "ranges": day_words.as_ranges(days),
        "when": day_words.in_words(days, after_on=True),
    }


def _entry(entry: Entry, names: Mapping[str, str]) -> Json:
    return {
        "train": entry.train,
        "from": entry.origin,
        "departure": entry.departure,
        "to": entry.destination,
        "bus": entry.by_bus,
        "text": wording.in_words(entry.differences, names),
        "changes": [
            {"kind": kind.value, "stations": [names[key] for key in stations]}
            | ({"seconds": list(seconds)} if any(seconds) else {})
            for kind, stations, seconds, _ in entry.differences
        ],
    }


def _is_slight(entry: Entry) -> bool:
    return all(
        found.kind is DifferenceKind.RETIMED and max(map(abs, found.seconds)) <= _SLIGHT_SECONDS
        for found in entry.differences
    )


def _groups(
    comparison: Comparison,
    entries: Mapping[Entry, list[ChangedRun]],
    told: Mapping[Entry, Json],
    days: Days,
    today: date,
) -> list[Json]:
    """The groups, the worst first. The slight retimings are one more, which has no place."""
    found = []
    if placed := {entry: runs for entry, runs in entries.items() if not _is_slight(entry)}:
        network = Network(comparison)
        for group in sorted(groups(network, placed, days), key=lambda g: _order(g, today)):
            hops = ([network.positions.get(end) for end in hop] for hop in sorted(group.hops))
            sections = [[list(a), list(b)] for a, b in hops if a and b]
            found.append(_group(group, comparison.names, told) | {"sections": sections})
    if slight := len({entry.train for entry in entries if entry not in placed}):
        what = wording.slightly_retimed(slight)
        counts = {"trains": slight, "summary": {DifferenceKind.RETIMED: slight}, "total": 0}
        nowhere: Json = {"from": None, "to": None, "when": None, "entries": [], "sections": []}
        found.append({"text": what, "what": what} | counts | nowhere)
    return found


def _group(group: Group, names: Mapping[str, str], told: Mapping[Entry, Json]) -> Json:
    ends, kinds = [names[end] for end in group.ends], _worst_kinds(group)
    when = day_words.in_words(union(member.days for member in group.members))
    what = wording.trains_by_kind(kinds)
    members = sorted(group.members, key=lambda member: (RANKS[member.kind], member.entry.departure))
    entries = dict.fromkeys(member.entry for member in members)
    return {
        "text": listed([listed([" – ".join(dict.fromkeys(ends)), when]), what], ": "),
        "from": ends[0],
        "to": ends[1],
        "when": when,
        "what": what,
        "trains": kinds.total(),
        "summary": dict(kinds),
        "total": len(entries),
        "entries": [{key: told[entry][key] for key in _KEYS_IN_A_GROUP} for entry in entries],
    }


def _order(group: Group, today: date) -> tuple[bool, int, int, int]:
    days = union(member.days for member in group.members)
    worst = min(RANKS[member.kind] for member in group.members)
    return days.last < today, worst, -_worst_kinds(group).total(), days.start


def _worst_kinds(group: Group) -> Counter[DifferenceKind]:
    """Count each train once, under the worst that becomes of it."""
    worst: dict[str, DifferenceKind] = {}
    for member in sorted(group.members, key=lambda member: list(RANKS).index(member.kind)):
        worst.setdefault(member.entry.train, member.kind)
    return Counter(worst.values())


def lines(told: Json) -> Iterator[str]:
    """The summary as lines of text."""
    yield wording.headline(told)
    for group in told["groups"]:
        yield ""
        yield verbatim("==", group["text"])
        for entry in group["entries"]:
            way = f"{entry['from']} {entry['departure']} – {entry['to']}"
            yield Text(
                "{train} ({way}): {change}. On {days}.",
                train=entry["train"],
                way=Text("bus, {way}", way=way) if entry["bus"] else way,
                change=entry["text"],
                days=entry["when"],
            )
