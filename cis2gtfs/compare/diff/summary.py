"""What `diff` and the report show: each way in which a train changed, with all its days."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from cis2gtfs.base import day_words
from cis2gtfs.base.days import Days, Window, union
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import clean
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.differences import Difference, DifferenceKind
from cis2gtfs.compare.diff.runs import ChangedRun
from cis2gtfs.compare.diff.wording import headline, in_words

Json = dict[str, Any]


class ChangeGroup(NamedTuple):
    """Changed runs that agree in all of this are told as one."""

    train: str
    origin: str
    departure: str
    destination: str
    by_bus: bool
    differences: tuple[Difference, ...]


def grouped(
    comparison: Comparison, changes: Iterable[ChangedRun]
) -> dict[ChangeGroup, list[ChangedRun]]:
    groups: dict[ChangeGroup, list[ChangedRun]] = {}
    for change in changes:
        run, names = change.run, comparison.names
        group = ChangeGroup(
            run.name,
            names[run.trips[0].content.stations[0]],
            comparison.old.clock(run.start).time().isoformat("minutes"),
            clean(run.trips[-1].trip.headsign) or names[run.trips[-1].content.stations[-1]],
            all(dated.trip.route.mode == "bus" for dated in run.trips),
            change.differences,
        )
        groups.setdefault(group, []).append(change)
    return groups


def summary(comparison: Comparison, days: Days, today: date, most: int | None = None) -> Json:
    """Describe the changes on those days, with the `most` that come soonest. Past ones come
    last."""
    listed = (change._replace(days=change.days & days) for change in comparison.changes)
    groups = grouped(
        comparison, (change for change in listed if change.days and change.differences)
    )
    dated = [(group, union(change.days for change in members)) for group, members in groups.items()]
    coming = Window(today).cut
    dated.sort(key=lambda item: (coming(item[1]).start or date.max.toordinal(), item[1].start))
    trains: dict[str, set[str]] = {kind.value: set() for kind in DifferenceKind}
    for group in groups:
        for difference in group.differences:
            trains[difference.kind].add(group.train)
    described = cache(
        lambda dates: {
            "days": list(map(str, dates)),
            "ranges": day_words.as_ranges(dates),
            "when": day_words.in_words(dates, after_on=True),
        }
    )
    return {
        "first_day": days.first.isoformat(),
        "last_day": days.last.isoformat(),
        "trains_changed": len({group.train for group in groups}),
        "summary": {kind: len(names) for kind, names in trains.items()},
        "total": len(dated),
        "trains": [_entry(comparison, group) | described(dates) for group, dates in dated[:most]],
    }


def _entry(comparison: Comparison, group: ChangeGroup) -> Json:
    return {
        "train": group.train,
        "from": group.origin,
        "departure": group.departure,
        "to": group.destination,
        "bus": group.by_bus,
        "text": in_words(group.differences, comparison.names),
        "changes": [
            {"kind": kind.value, "stations": [comparison.names[key] for key in stations]}
            | ({"seconds": list(seconds)} if any(seconds) else {})
            for kind, stations, seconds, _ in group.differences
        ],
    }


def lines(told: Json) -> Iterator[str]:
    """The summary as lines of text."""
    yield headline(told)
    if told["trains"]:
        yield ""
    for entry in told["trains"]:
        way = f"{entry['from']} {entry['departure']} – {entry['to']}"
        yield Text(
            "{train} ({way}): {change}. On {days}.",
            train=entry["train"],
            way=Text("bus, {way}", way=way) if entry["bus"] else way,
            change=entry["text"],
            days=entry["when"],
        )
