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
from cis2gtfs.czptt.tables import Table, Tables, extend, no_tables
from cis2gtfs.findings import Code, Findings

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
        self._originals = cache(lambda ids: tuple(map(sys.intern, ids.split("\n"))))
        # With the keys of their sources.
        self._paths: tuple[list[int], list[Path]] = [], []
        self._findings: list[tuple[int, str, int]] = []
        # Of every message, wanted or not.
        self._all: Tables = {
            "paths": {"source": [], "created": [], "days": []},
            "cancellations": no_tables()["cancellations"],
        }

    def add(self, tables: Tables, only: Container[str] | None = None) -> None:
        """`only` limits the paths to those ids."""
        self._texts |= zip(*tables["values"].values(), strict=True)
        self._lists |= zip(*tables["lists"].values(), strict=True)
        self._findings += zip(*tables["findings"].values(), strict=True)
        extend(self._all, {n: {c: tables[n][c] for c in own} for n, own in self._all.items()})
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
            datetime.fromisoformat(made),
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

    def messages(self, names: Mapping[int, str], findings: Findings, in_full: bool) -> Messages:
        """Of the sources that `names` has by key, in that order.

        `in_full` keeps each cancellation of the restored paths as a message, and no other.
        """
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
        paths = in_order(*self._paths)
        planned, changes = (_rows_about(table, "source", names) for table in self._all.values())
        cancelled: dict[str, list[Days]] = {path.id: [] for path in paths}
        wanted = _rows_about(changes, "path_id", cancelled if in_full else None)
        sources, cancellations = [], []
        for source, file, path_id, made, days, section in zip(*wanted.values(), strict=True):
            days, section = self._days(days), self._pair(section)
            if in_full or section or (of_path := cancelled.get(path_id)) is None:
                created = datetime.fromisoformat(made) if made else None
                sources.append(source)
                cancellations.append(Cancellation(path_id, created, days, section, file))
            else:
                of_path.append(days)
        calendars = map(self._days, set(planned["days"]))
        return Messages(
            paths,
            in_order(sources, cancellations),
            {path_id: days for path_id, days in cancelled.items() if days},
            (len(planned["source"]), len(changes["source"])),
            {*planned["created"], *changes["created"]} - {""},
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
