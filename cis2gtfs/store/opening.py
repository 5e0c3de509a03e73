"""Sources to the documents in them."""

import io
import os
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cache, partial
from typing import IO

from cis2gtfs.base.members import INFLATING_ERRORS
from cis2gtfs.czptt import containers
from cis2gtfs.czptt.containers import Document, FileFinding, Unpacker
from cis2gtfs.errors import changed_meanwhile
from cis2gtfs.store.listing import Archive, Source, identity

Contents = Iterable[Document | FileFinding]
_SMALL_BYTES = 1 << 16
_OPEN_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0)


def open_sources(sources: Iterable[Source]) -> Iterator[tuple[Source, Contents]]:
    with ExitStack() as stack:

        @cache
        def file(archive: Archive) -> IO[bytes]:
            """The listing's offsets hold only for the edition of the archive that was listed."""
            opened = stack.enter_context(_open(archive.path))
            if identity(os.fstat(opened.fileno())) != archive.identity:
                raise changed_meanwhile(archive.path)
            return opened

        @cache
        def directory(path: Archive) -> tuple[zipfile.ZipFile, dict[int, zipfile.ZipInfo]]:
            archive = zipfile.ZipFile(file(path))
            return archive, {info.header_offset: info for info in archive.infolist()}

        def contents(source: Source) -> Contents:
            name = source.name
            if source.clutter:
                return (containers.passed_over(name),)
            if source.member is None:
                usual = _if_usual(name, _small_gzip(source))
                return usual or Unpacker().unpack(name, partial(_open, name))
            path, member = source.member
            if (data := member.inflate(file(path))) is not None:
                usual = _if_usual(name, data)
                return usual or Unpacker().unpack(name, partial(io.BytesIO, data), 1)
            archive, infos = directory(path)
            return Unpacker().member(name, archive, infos[member.offset], 1)

        for source in sources:
            yield source, contents(source)


def _open(path: str) -> IO[bytes]:
    try:
        return open(path, "rb")
    except FileNotFoundError:
        if os.path.lexists(path):  # It is a broken link, which is a fault of that file.
            raise
        raise changed_meanwhile(path) from None


def _if_usual(name: str, data: bytes | None) -> Contents:
    """Data that starts as the portal's messages do needs no further look."""
    return (Document(name, data),) if data and data.startswith(containers.USUAL_STARTS) else ()


def _small_gzip(source: Source) -> bytes | None:
    """Unpack a small gzip file with three system calls. Anything else gives None."""
    if source.packed_bytes > _SMALL_BYTES:
        return None
    try:
        file = os.open(source.name, _OPEN_FLAGS)
        try:
            packed = os.read(file, source.packed_bytes + 1)
        finally:
            os.close(file)
        return containers.gunzipped(packed) if len(packed) == source.packed_bytes else None
    except INFLATING_ERRORS:
        return None
