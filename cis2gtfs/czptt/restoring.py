"""Tables to messages, in the order of their sources. Equal values become one object."""

import json
import sys
from array import array
from collections.abc import Callable, Container, Mapping
from datetime import datetime
from functools import cache
from itertools import compress, repeat
from typing import Any, TypeVar

from cis2gtfs.base.days import Days
from cis2gtfs.czptt.messages import (
    Annotation,
    Attributes,
    Cancellation,
    Header,
    Itinerary,
    Location,
    Messages,
    Path,
    Reroute,
)
from cis2gtfs.czptt.tables import Table, Tables, extend
from cis2gtfs.findings import Code, Findings

_MESSAGES = "paths", "cancellations"
T = TypeVar("T")
_Item = TypeVar("_Item", Path, Cancellation)


class Restorer:
    """Takes tables before it is known which sources they should be of, and in what order."""

    def __init__(self) -> None:
        self._texts = texts = dict[int, str]()
        self._lists = lists = dict[int, bytes]()

        def of(make: Callable[[Any], T]) -> Callable[[int], T]:
            return cache(lambda key: make(json.loads(texts[key])))

        def lists_of(make: Callable[[Any], T]) -> Callable[[int], tuple[T, ...]]:
            one = of(make)
            return cache(lambda key: tuple(map(one, array("q", lists[key]))))

        locations = lists_of(lambda plain: Location(sys.intern(plain[0]), *plain[1:]))
        attributes = lists_of(lambda plain: Attributes(*_tuples(plain)))
        self._itinerary = cache(
            lambda a, b, untimed: Itinerary(locations(a), attributes(b), untimed)
        )
        self._annotations, self._rest = lists_of(_annotation), of(_rest)
        self._days, self._pair = of(_days), of(lambda plain: plain and tuple(plain))
        self._moment: Callable[[str], Any] = cache(
            lambda text: datetime.fromisoformat(text) if text else None
        )
        self._originals = cache(lambda ids: tuple(map(sys.intern, ids.split("\n"))))
        # Each with the keys of their sources.
        self._paths: tuple[list[int], list[Path]] = [], []
        self._cancellations: tuple[list[int], list[Cancellation]] = [], []
        self._findings: list[tuple[int, str, int]] = []
        # Of every message, wanted or not.
        self._all: Tables = {name: {"source": [], "created": [], "days": []} for name in _MESSAGES}

    def add(self, tables: Tables, only: Container[str] | None = None) -> None:
        """`only` limits the messages to those about some paths."""
        self._texts |= zip(*tables["values"].values(), strict=True)
        self._lists |= zip(*tables["lists"].values(), strict=True)
        self._findings += zip(*tables["findings"].values(), strict=True)
        extend(
            self._all, {name: {c: tables[name][c] for c in self._all[name]} for name in _MESSAGES}
        )
        own = _rows_about(tables["cancellations"], "path_id", only)
        self._cancellations[0].extend(own["source"])
        self._cancellations[1].extend(
            map(
                Cancellation,
                map(sys.intern, own["path_id"]),
                map(self._moment, own["created"]),
                map(self._days, own["days"]),
                map(self._pair, own["section"]),
                own["file"],
            )
        )
        own = _rows_about(tables["paths"], "id", only)
        self._paths[0].extend(own["source"])
        self._paths[1].extend(map(self._path, *own.values()))

    def _path(self, *row: Any) -> Path:
        _, file, key, train, made, name, replaces, times, numbers, *keys = row
        days, before, locations, attributes, annotations, rest = keys
        untimed, header, unknown, unreadable, operational = self._rest(rest)
        return Path(
            sys.intern(key),
            sys.intern(train),
            self._moment(made),
            self._days(days),
            self._itinerary(locations, attributes, untimed),
            array("i", times),
            array("i", numbers),
            sys.intern(name),
            header,
            self._annotations(annotations),
            Reroute(self._originals(replaces), self._days(before), operational)
            if replaces
            else None,
            unknown,
            unreadable,
            file,
        )

    def messages(self, names: Mapping[int, str], findings: Findings) -> Messages:
        """Of the sources that `names` has by key, in that order."""
        places = dict(zip(names, range(len(names)), strict=True))

        def in_order(sources: list[int], items: list[_Item]) -> list[_Item]:
            order = list(map(places.get, sources, repeat(-1)))
            for item, name in zip(items, map(names.get, sources, repeat("")), strict=True):
                item.file = name + item.file
            rows = sorted(range(len(order)), key=order.__getitem__)[order.count(-1) :]
            return list(map(items.__getitem__, rows))

        own = (row for row in self._findings if row[0] in names)
        for source, file, key in sorted(own, key=lambda row: places[row[0]]):
            code, detail = self._pair(key)
            findings.add(Code[code], detail, names[source] + file)
        paths, cancellations = (_rows_about(self._all[name], "source", names) for name in _MESSAGES)
        calendars = map(self._days, set(paths["days"]))
        return Messages(
            in_order(*self._paths),
            in_order(*self._cancellations),
            (len(paths["source"]), len(cancellations["source"])),
            set(map(self._moment, {*paths["created"], *cancellations["created"]} - {""})),
            min((days.first for days in calendars if days), default=None),
        )


def _rows_about(table: Table, column: str, keys: Container[Any] | None) -> Table:
    if keys is None or all(wanted := list(map(keys.__contains__, table[column]))):
        return table
    return {name: list(compress(values, wanted)) for name, values in table.items()}


def _days(plain: Any) -> Any:
    return Days(plain[0], int(plain[1], 16)) if plain else None


def _tuples(plain: list[Any]) -> list[Any]:
    return [tuple(value) if isinstance(value, list) else value for value in plain]


def _annotation(plain: list[Any]) -> Annotation:
    texts = (sys.intern(value) if isinstance(value, str) else value for value in plain[:-1])
    return Annotation._make((*texts, _days(plain[-1])))


def _rest(plain: list[Any]) -> list[Any]:
    untimed, ends, *others = _tuples(plain)
    return [untimed, Header(*(end and Location(*end) for end in ends)), *others]
