"""What `diff` and the report show: alterations that repeat from day to day, each with its days."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, NamedTuple

from cis2gtfs.base.day_words import as_ranges
from cis2gtfs.base.days import Days, union
from cis2gtfs.base.text import counted
from cis2gtfs.compare.diff import Alteration, Comparison
from cis2gtfs.compare.differences import Difference, DifferenceKind
from cis2gtfs.compare.wording import in_words

Json = dict[str, Any]


class Heading(NamedTuple):
    """What alterations share that are told as one."""

    train: str
    origin: str
    departure: str
    destination: str
    by_bus: bool
    differences: tuple[Difference, ...]


def grouped(
    comparison: Comparison, alterations: Iterable[Alteration]
) -> dict[Heading, list[Alteration]]:
    groups: dict[Heading, list[Alteration]] = {}
    for alteration in alterations:
        working, names = alteration.working, comparison.names
        heading = Heading(
            working.name,
            names[working.trips[0].timed.stations[0]],
            comparison.old.clock(working.start).time().isoformat("minutes"),
            names[working.trips[-1].timed.stations[-1]],
            all(dated.timed.trip.route.mode == "bus" for dated in working.trips),
            alteration.differences,
        )
        groups.setdefault(heading, []).append(alteration)
    return groups


def summary(comparison: Comparison, days: Days, today: date, most: int | None = None) -> Json:
    """With the `most` trains whose change comes soonest. Those that are past come last."""
    groups = grouped(comparison, comparison.alterations(days))
    dated = [(heading, sorted({a.day for a in own})) for heading, own in groups.items()]
    dated.sort(key=lambda item: (next((d for d in item[1] if d >= today), date.max), item[1][0]))
    trains: dict[str, set[str]] = {kind.value: set() for kind in DifferenceKind}
    for heading in groups:
        for difference in heading.differences:
            trains[difference.kind].add(heading.train)
    return {
        "first_day": days.first.isoformat(),
        "last_day": days.last.isoformat(),
        "trains_changed": len({heading.train for heading in groups}),
        "summary": {kind: len(own) for kind, own in trains.items()},
        "total": len(dated),
        "trains": [_entry(comparison, heading, own) for heading, own in dated[:most]],
    }


def _entry(comparison: Comparison, heading: Heading, days: list[date]) -> Json:
    return {
        "train": heading.train,
        "from": heading.origin,
        "departure": heading.departure,
        "to": heading.destination,
        "bus": heading.by_bus,
        "text": in_words(heading.differences, comparison.names, "en"),
        "changes": [
            {"kind": kind.value, "stations": [comparison.names[key] for key in stations]}
            | ({"seconds": list(seconds)} if any(seconds) else {})
            for kind, stations, seconds, _ in heading.differences
        ],
        "days": [day.isoformat() for day in days],
        "ranges": as_ranges(union(map(Days.only, days))),
    }


def lines(told: Json) -> Iterator[str]:
    period = f"From {told['first_day']} to {told['last_day']}"
    if not told["trains"]:
        yield f"{period}, nothing changes for passengers."
        return
    counts = (f"{n:,} {kind.replace('_', ' ')}" for kind, n in told["summary"].items() if n)
    yield f"{period}, {counted(told['trains_changed'], 'train')} changed: {', '.join(counts)}."
    yield ""
    for entry in told["trains"]:
        way = f"{'bus, ' * entry['bus']}{entry['from']} {entry['departure']} – {entry['to']}"
        yield f"{entry['train']} ({way}): {entry['text']}. On {entry['ranges']}."
