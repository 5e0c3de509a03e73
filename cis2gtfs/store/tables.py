"""Messages as columns of plain values. So they travel from the workers, and so they are cached.

Each kind of message has a table, with a column for each field of its class. Text, times and arrays
stand in the column itself. Any other field holds the key of a row in the table `values`. Since that
key is a hash, the tables of any two readings can be joined end to end.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from datetime import datetime
from functools import partial
from itertools import compress
from operator import attrgetter
from typing import Any, NamedTuple

from cis2gtfs.czptt.containers import FileFinding
from cis2gtfs.czptt.messages import Cancellation, Numbers, TrainPath
from cis2gtfs.store.values import ValueDecoder, ValueEncoder

Item = TrainPath | Cancellation | FileFinding
Table = dict[str, Any]
Tables = dict[str, Table]


class _InColumn(NamedTuple):
    type: type
    pack: Callable[[Any], Any]
    unpack: Callable[[Any], Any]


_IN_COLUMN: dict[Any, _InColumn] = {
    str: _InColumn(str, str, str),
    datetime: _InColumn(str, datetime.isoformat, datetime.fromisoformat),
    datetime | None: _InColumn(
        str,
        lambda time: time.isoformat() if time else "",
        lambda text: datetime.fromisoformat(text) if text else None,
    ),
    Numbers: _InColumn(bytes, array.tobytes, partial(array, "i")),
}
CLASSES: dict[str, Any] = {
    "paths": TrainPath,
    "cancellations": Cancellation,
    "findings": FileFinding,
}
_FIELDS = {table: {f.name: f.type for f in fields(kind)} for table, kind in CLASSES.items()}
# For each table of messages, the columns that hold keys of values.
KEYS = {table: [n for n in types if types[n] not in _IN_COLUMN] for table, types in _FIELDS.items()}
COLUMNS: dict[str, dict[str, type]] = {
    # The sources that were read without a fault, and need not be read again.
    "sources": {"source": int},
    "values": {"key": int, "json": str, "parts": bytes},
    **{
        table: {"source": int}
        | {n: int if n in KEYS[table] else _IN_COLUMN[types[n]].type for n in types}
        for table, types in _FIELDS.items()
    },
}


def no_tables() -> Tables:
    """A column of numbers is an array, which takes a fifth of the memory of a list."""
    return {
        name: {column: array("q") if kind is int else [] for column, kind in columns.items()}
        for name, columns in COLUMNS.items()
    }


def extend(tables: Tables, more: Tables) -> None:
    for name, table in more.items():
        for column, values in table.items():
            tables[name][column].extend(values)


def rows_where(table: Table, wanted: Iterable[bool]) -> Table:
    if all(flags := list(wanted)):
        return table
    return {name: list(compress(values, flags)) for name, values in table.items()}


class Encoder:
    """Turns messages into tables. A later table may use the values of an earlier one."""

    def __init__(self) -> None:
        self._new_values: list[Any] = []
        self._values = ValueEncoder(self._new_values)

    def tables(self, items: list[tuple[int, Item]], sound_sources: list[int]) -> Tables:
        """Pack the items, each of which comes with the key of its source."""
        tables = no_tables()
        tables["sources"]["source"].extend(sound_sources)
        for name, kind in CLASSES.items():
            of_kind = [item for _, item in items if type(item) is kind]
            tables[name]["source"].extend([source for source, item in items if type(item) is kind])
            for field, type_ in _FIELDS[name].items():
                pack = (
                    _IN_COLUMN[type_].pack if type_ in _IN_COLUMN else self._values.encoder(type_)
                )
                tables[name][field].extend(map(pack, map(attrgetter(field), of_kind)))
        for index, column in enumerate(tables["values"].values()):
            column.extend([row[index] for row in self._new_values])
        self._new_values.clear()
        return tables


class Decoder:
    """Turns tables back into messages, once it has been given their values."""

    def __init__(self) -> None:
        self._values = ValueDecoder()

    def add_values(self, values: Table) -> Table:
        """Take in a table of values, and return those of its rows that were new."""
        return rows_where(values, self._values.add(*values.values()))

    def column(self, name: str, table: Table, field: str) -> Iterator[Any]:
        kind = _FIELDS[name][field]
        return map(
            _IN_COLUMN[kind].unpack if kind in _IN_COLUMN else self._values.decoder(kind),
            table[field],
        )

    def items(self, name: str, table: Table) -> list[Any]:
        return list(
            map(CLASSES[name], *(self.column(name, table, field) for field in _FIELDS[name]))
        )
