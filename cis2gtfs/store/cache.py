"""The tables that earlier runs have read, in a file of the cache.

The file is a list of batches, each packed by itself, so a night only adds its own few to the end.
It holds numbers and text, and nothing that could run.
"""

import json
from array import array
from collections.abc import Callable, Iterator, Sequence, Set
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

from zlib_ng import zlib_ng

from cis2gtfs.base.cache_file import MESSAGES, MESSAGES_WITH_TRACKS, CacheFile
from cis2gtfs.store.tables import COLUMNS, KEYS, Tables, rows_where


class Cache:
    """The cached tables. Given no folder, the cache is empty and keeps nothing."""

    def __init__(self, folder: Path | None, tracks: bool) -> None:
        name = MESSAGES_WITH_TRACKS if tracks else MESSAGES
        self._file = CacheFile(folder / name) if folder else None
        self._batches = _split(self._file.read()) if self._file else []
        self._grown = False

    def __iter__(self) -> Iterator[Tables]:
        return map(_unpacked, self._batches)

    def add(self, tables: Tables) -> None:
        """Keep the rows of the sources that were read without a fault."""
        if self._file:
            sound = set(tables["sources"]["source"])
            self._batches.append(_packed(_of_sources(tables, sound)))
            self._grown |= bool(sound)

    def save(self, gone: Set[int]) -> str:
        """Write the file, without the sources that are gone. If that fails, return the reason."""
        if not self._file or not (self._grown or gone):
            return ""
        return self._file.write(_joined(list(self._without(gone)) if gone else self._batches))

    def _without(self, gone: Set[int]) -> Iterator[bytes]:
        def remaining() -> Iterator[Tables]:
            return (_of_sources(tables, set(tables["sources"]["source"]) - gone) for tables in self)

        parts: dict[int, bytes] = {}
        used, reached = set[int](), set[int]()
        for tables in remaining():
            parts |= zip(tables["values"]["key"], tables["values"]["parts"], strict=True)
            reached.update(*(tables[name][column] for name in KEYS for column in KEYS[name]))
        while reached:
            used |= reached
            reached = set(array("q", b"".join(map(parts.__getitem__, reached)))) - used
        for tables in remaining():
            values = tables["values"]
            tables["values"] = rows_where(values, map(used.__contains__, values["key"]))
            if tables["values"]["key"] or tables["sources"]["source"]:
                yield _packed(tables)


def _of_sources(tables: Tables, sources: Set[int]) -> Tables:
    return {
        name: table
        if name == "values"
        else rows_where(table, map(sources.__contains__, table["source"]))
        for name, table in tables.items()
    }


def _joined(parts: Sequence[bytes]) -> bytes:
    """Join the parts behind a list of the places where each starts, and where the last one ends."""
    places = array("q", accumulate(map(len, parts), initial=8 * (len(parts) + 1)))
    return b"".join([places.tobytes(), *parts])


def _split(data: bytes) -> list[bytes]:
    places = array("q", data[: array("q", data[:8])[0]]) if data else ()
    return [data[start:end] for start, end in pairwise(places)]


# For each type of column, how it is written and how it is read.
_FORMS: dict[type, tuple[Callable[[Any], bytes], Callable[[bytes], Any]]] = {
    int: (lambda column: array("q", column).tobytes(), lambda data: array("q", data)),
    str: (lambda column: json.dumps(column).encode(), json.loads),
    bytes: (_joined, _split),
}


def _packed(tables: Tables) -> bytes:
    columns = [
        _FORMS[kind][0](tables[name][column])
        for name in COLUMNS
        for column, kind in COLUMNS[name].items()
    ]
    return zlib_ng.compress(_joined(columns), 1)


def _unpacked(batch: bytes) -> Tables:
    columns = iter(_split(zlib_ng.decompress(batch)))
    return {
        name: {column: _FORMS[kind][1](next(columns)) for column, kind in COLUMNS[name].items()}
        for name in COLUMNS
    }
