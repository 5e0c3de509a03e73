"""Tables to messages, in the order of their sources. Equal values become one object."""

import json
import sys
from array import array
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cache
from itertools import compress
from operator import add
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
from cis2gtfs.czptt.tables import Tables
from cis2gtfs.findings import Code, Findings

T = TypeVar("T")


def restore(
    tables: Tables, names: Mapping[int, str], findings: Findings, only: Container[str] | None = None
) -> Messages:
    """`names` has the sources by key, in order. `only` limits the messages to those of some paths.

    The tables are emptied, so that the messages can take their room.
    """
    values, places = _Values(tables), dict(zip(names, range(len(names)), strict=True))

    def rows(name: str, path_id: str = "") -> tuple[dict[str, list[Any]], Iterator[Any]]:
        """The table of the present sources, and its wanted rows with whole file names."""
        table = tables.pop(name)
        order = list(map(places.get, table["source"]))
        if None in order:
            present = [place is not None for place in order]
            order = list(compress(order, present))
            table = {column: list(compress(own, present)) for column, own in table.items()}
        chosen: Sequence[int] = range(len(order))
        if only is not None and path_id:
            chosen = list(compress(chosen, map(only.__contains__, table[path_id])))
        chosen = sorted(chosen, key=order.__getitem__)  # type: ignore[arg-type]
        sources, files, *others = (map(own.__getitem__, chosen) for own in table.values())
        return table, zip(map(add, map(names.__getitem__, sources), files), *others, strict=True)

    for file, key in rows("findings")[1]:
        code, detail = values.plain(key)
        findings.add(Code[code], detail, file)
    moment = cache(datetime.fromisoformat)
    days, section = values.days, values.of(lambda ends: ends and tuple(ends))
    of_cancellations, wanted = rows("cancellations", "path_id")
    cancellations = [
        Cancellation(sys.intern(key), moment(made) if made else None, days(on), section(ends), file)
        for file, key, made, on, ends in wanted
    ]
    made, count = set(of_cancellations["created"]), len(of_cancellations["created"])
    del of_cancellations, wanted
    of_paths, wanted = rows("paths", "id")
    return Messages(
        list(_paths(wanted, values, moment)),
        cancellations,
        (len(of_paths["id"]), count),
        set(map(moment, made.union(of_paths["created"]) - {""})),
        min((own.first for own in map(days, set(of_paths["days"])) if own), default=None),
    )


class _Values:
    def __init__(self, tables: Tables) -> None:
        self._texts = dict(zip(*tables.pop("values").values(), strict=True))
        self._lists = dict(zip(*tables.pop("lists").values(), strict=True))
        texts = self._texts  # With no cycle through `self`, all this is freed at once.
        self.days: Callable[[int], Any] = cache(lambda key: _days(json.loads(texts[key])))

    def plain(self, key: int) -> Any:
        return json.loads(self._texts[key])

    def of(self, make: Callable[[Any], T]) -> Callable[[int], T]:
        return cache(lambda key: make(self.plain(key)))

    def lists_of(self, make: Callable[[Any], T]) -> Callable[[int], tuple[T, ...]]:
        one = self.of(make)
        return cache(lambda key: tuple(map(one, array("q", self._lists[key]))))


def _days(plain: Any) -> Days | None:
    return Days(plain[0], int(plain[1], 16)) if plain else None


def _tuples(plain: list[Any]) -> list[Any]:
    return [tuple(value) if isinstance(value, list) else value for value in plain]


def _annotation(plain: list[Any]) -> Annotation:
    texts = (sys.intern(value) if isinstance(value, str) else value for value in plain[:-1])
    return Annotation._make((*texts, _days(plain[-1])))


def _rest(plain: list[Any]) -> list[Any]:
    untimed, ends, *others = _tuples(plain)
    return [untimed, Header(*(end and Location(*end) for end in ends)), *others]


def _paths(
    rows: Iterator[Any], values: _Values, moment: Callable[[str], datetime]
) -> Iterator[Path]:
    locations = values.lists_of(lambda plain: Location(sys.intern(plain[0]), *plain[1:]))
    attributes = values.lists_of(lambda plain: Attributes(*_tuples(plain)))
    itinerary = cache(lambda way, how, untimed: Itinerary(locations(way), attributes(how), untimed))
    annotations, rest, days = values.lists_of(_annotation), values.of(_rest), values.days
    originals = cache(lambda ids: tuple(map(sys.intern, ids.split("\n"))))
    for file, key, train, made, name, replaces, times, numbers, on, before, *keys in rows:
        way, how, notes, others = keys
        untimed, header, unknown, unreadable, operational = rest(others)
        yield Path(
            sys.intern(key),
            sys.intern(train),
            moment(made),
            days(on),
            itinerary(way, how, untimed),
            array("i", times),
            array("i", numbers),
            sys.intern(name),
            header,
            annotations(notes),
            Reroute(originals(replaces), days(before), operational) if replaces else None,
            unknown,
            unreadable,
            file,
        )
