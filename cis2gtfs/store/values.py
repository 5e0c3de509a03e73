"""Values that many messages share, each stored once under a hash of its content.

How a value is packed and unpacked follows from its type annotation. A dataclass, and a tuple of
named tuples, is stored as the keys of its parts. Anything else is stored as JSON.
"""

import hashlib
import json
import sys
from array import array
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from datetime import date
from enum import Enum, EnumType
from functools import cache
from operator import call
from types import NoneType
from typing import Any, get_args, get_origin, get_type_hints

from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text

# A key, the value's JSON, and the keys of its parts. It has either the second or the third.
_ValueRow = tuple[int, str, bytes]
_Convert = Callable[[Any], Any]
_IN_JSON = {str, int, bool, NoneType}


def _is_named_tuple(kind: Any) -> bool:
    return hasattr(kind, "_fields")


def _element(kind: Any) -> Any:
    """The type of the elements of `tuple[X, ...]`, or None for any other type."""
    arguments = get_args(kind)
    return arguments[0] if get_origin(kind) is tuple and arguments[-1] is Ellipsis else None


def _has_parts(kind: Any) -> bool:
    return is_dataclass(kind) and kind is not Days and not isinstance(kind, EnumType)


class ValueEncoder:
    """Gives each value its key, and adds a row to `rows` the first time that it meets the value."""

    def __init__(self, rows: list[_ValueRow]) -> None:
        self._rows = rows
        self._of_parts = cache(lambda keys: self._add("", keys))
        self.encoder: Callable[[Any], _Convert] = cache(self._encoder)

    def _encoder(self, kind: Any) -> _Convert:
        if _has_parts(kind):
            parts = [(field.name, self.encoder(field.type)) for field in fields(kind)]
            return lambda value: self._joined(pack(getattr(value, name)) for name, pack in parts)
        if _is_named_tuple(element := _element(kind)):
            pack_element = self.encoder(element)
            return lambda value: self._joined(map(pack_element, value))
        return cache(lambda value: self._add(_as_json(plain(value)), b""))

    def _joined(self, keys: Iterable[int]) -> int:
        return self._of_parts(array("q", list(keys)).tobytes())

    def _add(self, text: str, parts: bytes) -> int:
        content = text.encode() + b"\0" + parts
        key = int.from_bytes(hashlib.blake2b(content, digest_size=8).digest(), signed=True)
        self._rows.append((key, text, parts))
        return key


class ValueDecoder:
    """Turns keys back into values. Equal values become one object."""

    def __init__(self) -> None:
        # For each key, the value's JSON or the keys of its parts.
        self._stored: dict[int, Any] = {}
        self._unpackers: dict[Any, _Convert] = {}

    def add(self, keys: list[int], texts: list[str], parts: list[bytes]) -> list[bool]:
        """Take in rows of values, and tell for each whether it was new."""
        new = [key not in self._stored for key in keys]
        self._stored |= zip(keys, [a or b for a, b in zip(texts, parts, strict=True)], strict=True)
        return new

    def decoder(self, kind: Any) -> _Convert:
        if kind not in self._unpackers:
            self._unpackers[kind] = cache(self._decoder(kind))
        return self._unpackers[kind]

    def _decoder(self, kind: Any) -> _Convert:
        stored = self._stored
        if _has_parts(kind):
            each = [self.decoder(field.type) for field in fields(kind)]
            return lambda key: kind(*map(call, each, array("q", stored[key])))
        if _is_named_tuple(element := _element(kind)):
            unpack_element = self.decoder(element)
            return lambda key: tuple(map(unpack_element, array("q", stored[key])))
        restore = _restorer(kind)
        return lambda key: restore(from_json(stored[key])[0])


def plain(value: Any) -> Any:
    """The value in the types that JSON has."""
    match value:
        case Text():
            values = {name: plain(part) for name, part in value.values.items()}
            return {"!text": [str(value), value.template, values, value.plural]}
        case tuple():
            return [part if type(part) in _IN_JSON else plain(part) for part in value]
        case Days():
            return [value.start, f"{value.bits:x}"]
        case Enum():
            return value.name
        case date():
            return {"!date": value.isoformat()}
    return value


def _tagged(stored: dict[str, Any]) -> Any:
    if "!text" in stored:
        return Text.restored(*stored["!text"])
    return date.fromisoformat(stored["!date"]) if "!date" in stored else stored


_as_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
from_json = json.JSONDecoder(object_hook=_tagged).raw_decode


def _restorer(kind: Any) -> _Convert:
    """Make the function that undoes `plain` for a type. A type that it cannot undo is refused."""
    if kind is str:
        return sys.intern
    if kind in (int, float, bool):
        return kind  # type: ignore[no-any-return]
    if kind in (Text, date):
        return lambda stored: stored
    if kind is Days:
        return lambda stored: Days(stored[0], int(stored[1], 16))
    if isinstance(kind, EnumType):
        return lambda stored: kind[stored]
    if _is_named_tuple(kind):
        each = list(map(_restorer, get_type_hints(kind).values()))
        return lambda stored: kind(*map(call, each, stored))
    if element := _element(kind):
        restore_element = _restorer(element)
        return lambda stored: tuple(map(restore_element, stored))
    if get_origin(kind) is tuple:
        each = list(map(_restorer, get_args(kind)))
        return lambda stored: tuple(map(call, each, stored))
    if get_args(kind)[1:] == (NoneType,):
        restore = _restorer(get_args(kind)[0])
        return lambda stored: None if stored is None else restore(stored)
    raise TypeError(f"A message cannot have a field of type {kind}. Teach {__name__} to store it.")
