"""Messages as columns of plain values. So they travel from the workers, and so they are cached.

What many messages share stands once, under a key that is a hash of its content. Tables from any
two readings can therefore be joined end to end.
"""

import hashlib
import json
from array import array
from collections.abc import Iterable
from functools import cache
from typing import Any

from cis2gtfs.base.days import Days
from cis2gtfs.czptt.containers import FileFinding
from cis2gtfs.czptt.messages import Cancellation, Path, Reroute

Table = dict[str, list[Any]]
Tables = dict[str, Table]

# A `file` is what the name of a file inside a source adds to that source's name.
_ORIGIN = {"source": int, "file": str}
COLUMNS: dict[str, dict[str, type]] = {
    # The sources that were read without a fault, and need not be read again.
    "sources": {"source": int},
    "findings": _ORIGIN | {"finding": int},
    "cancellations": _ORIGIN | {"path_id": str, "created": str, "days": int, "section": int},
    "paths": _ORIGIN
    | {"id": str, "train_id": str, "created": str, "name": str, "replaces": str}
    | {"times": bytes, "numbers": bytes}
    | dict.fromkeys(
        ("days", "original_days", "locations", "attributes", "annotations", "rest"), int
    ),
    "values": {"key": int, "json": str},
    "lists": {"key": int, "keys": bytes},
}
# The columns that hold the key of a value or of a list.
KEYS = {
    "findings": ("finding",),
    "cancellations": ("days", "section"),
    "paths": ("days", "original_days", "locations", "attributes", "annotations", "rest"),
}


def no_tables() -> Tables:
    return {name: {column: [] for column in columns} for name, columns in COLUMNS.items()}


def key_of(content: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest(), signed=True)


def _plain(days: Days) -> tuple[int, str]:
    return days.start, f"{days.bits:x}"


_as_json = json.JSONEncoder(default=_plain, separators=(",", ":"), check_circular=False).encode


class Tabulator:
    def __init__(self, tracks: bool) -> None:
        self._rows: dict[str, list[tuple[object, ...]]] = {name: [] for name in COLUMNS}
        self._value = cache(self._new_value)
        self._list = cache(self._new_list)
        # Without their tracks, many more paths share an itinerary.
        self._location = self._value if tracks else cache(lambda at: self._value(at[:2]))

    def _new_value(self, value: object) -> int:
        text = _as_json(value)
        self._rows["values"].append((key := key_of(text.encode()), text))
        return key

    def _new_list(self, keys: bytes) -> int:
        self._rows["lists"].append((key := key_of(b"list" + keys), keys))
        return key

    def _listed(self, keys: Iterable[int]) -> int:
        return self._list(array("q", list(keys)).tobytes())

    def add_source(self, source: int) -> None:
        self._rows["sources"].append((source,))

    def add(self, source: int, file: str, item: Path | Cancellation | FileFinding) -> None:
        value = self._value
        if isinstance(item, Cancellation):
            created = item.created.isoformat() if item.created else ""
            self._rows["cancellations"].append(
                (source, file, item.path_id, created, value(item.days), value(item.section))
            )
        elif isinstance(item, FileFinding):
            self._rows["findings"].append((source, file, value((item.code.name, item.detail))))
        else:
            self._rows["paths"].append((source, file, *self._path(item)))

    def _path(self, path: Path) -> tuple[object, ...]:
        value, points, reroute = (
            self._value,
            path.itinerary,
            path.reroute or Reroute((), None, False),
        )
        rest = points.untimed, path.header, path.unknown, path.unreadable_annotations
        return (
            path.id,
            path.train_id,
            path.created.isoformat(),
            path.name,
            "\n".join(reroute.replaces),
            path.times.tobytes(),
            path.numbers.tobytes(),
            value(path.days),
            value(reroute.original_days),
            self._listed(map(self._location, points.locations)),
            self._listed(map(value, points.attributes)),
            self._listed(map(value, path.annotations)),
            value((*rest, reroute.operational)),
        )

    def take(self) -> Tables:
        """What was added since the last time. It may use values that were taken then."""
        tables = no_tables()
        for name, rows in self._rows.items():
            if rows:
                tables[name] = dict(
                    zip(COLUMNS[name], map(list, zip(*rows, strict=True)), strict=True)
                )
            rows.clear()
        return tables


def extend(tables: Tables, more: Tables) -> None:
    for name, table in more.items():
        for column, values in table.items():
            tables[name][column] += values
