"""What `diff` and the report show: each way in which a train changed, with all its days."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

from cis2gtfs.base import day_words
from cis2gtfs.base.days import Days, Window, union
from cis2gtfs.base.language import Text
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.differences import DifferenceKind
from cis2gtfs.compare.diff.entries import Entry, by_entry
from cis2gtfs.compare.diff.wording import headline, in_words

Json = dict[str, Any]


def summary(comparison: Comparison, days: Days, today: date, most: int | None = None) -> Json:
    """Describe the changes on those days, with the `most` that come soonest. Past ones come
    last."""
    listed = (change._replace(days=change.days & days) for change in comparison.changes)
    entries = by_entry(
        comparison, (change for change in listed if change.days and change.differences)
    )
    dated = [
        (entry, union(change.days for change in members)) for entry, members in entries.items()
    ]
    coming = Window(today).cut
    dated.sort(key=lambda item: (coming(item[1]).start or date.max.toordinal(), item[1].start))
    trains: dict[str, set[str]] = {kind.value: set() for kind in DifferenceKind}
    for entry in entries:
        for difference in entry.differences:
            trains[difference.kind].add(entry.train)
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
        "trains_changed": len({entry.train for entry in entries}),
        "summary": {kind: len(names) for kind, names in trains.items()},
        "total": len(dated),
        "trains": [_entry(comparison, entry) | described(dates) for entry, dates in dated[:most]],
    }


def _entry(comparison: Comparison, entry: Entry) -> Json:
    return {
        "train": entry.train,
        "from": entry.origin,
        "departure": entry.departure,
        "to": entry.destination,
        "bus": entry.by_bus,
        "text": in_words(entry.differences, comparison.names),
        "changes": [
            {"kind": kind.value, "stations": [comparison.names[key] for key in stations]}
            | ({"seconds": list(seconds)} if any(seconds) else {})
            for kind, stations, seconds, _ in entry.differences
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
