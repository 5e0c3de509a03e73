"""Sources to the documents in them."""

import io
import os
import struct
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cache, partial
from typing import IO

from isal import isal_zlib

from cis2gtfs.czptt import containers
from cis2gtfs.czptt.containers import Document, FileFinding, Unpacker
from cis2gtfs.czptt.sources import Member, Source

Contents = Iterable[Document | FileFinding]
_SMALL_BYTES = 1 << 16


def open_sources(sources: Iterable[Source]) -> Iterator[tuple[Source, Contents]]:
    with ExitStack() as stack:

        @cache
        def file(path: str) -> IO[bytes]:
            return stack.enter_context(open(path, "rb"))

        @cache
        def directory(path: str) -> tuple[zipfile.ZipFile, dict[int, zipfile.ZipInfo]]:
            archive = zipfile.ZipFile(file(path))
            return archive, {info.header_offset: info for info in archive.infolist()}

        def contents(source: Source) -> Contents:
            name, member = source.name, source.member
            if source.clutter:
                return (containers.passed_over(name),)
            if member is None:
                return _usual_change(source) or Unpacker().unpack(name, partial(_open, name))
            if (data := _inflate(file(member.archive), member, source.packed_bytes)) is not None:
                return Unpacker().unpack(name, partial(io.BytesIO, data), 1)
            archive, infos = directory(member.archive)
            return Unpacker().member(name, archive, infos[member.offset], 1)

        for source in sources:
            yield source, contents(source)


def _open(path: str) -> IO[bytes]:
    return open(path, "rb")


def _usual_change(source: Source) -> Contents:
    """A small gzip file of one message, with three system calls. Empty for anything else."""
    if source.packed_bytes > _SMALL_BYTES:
        return ()
    try:
        file = os.open(source.name, os.O_RDONLY | getattr(os, "O_BINARY", 0))
        try:
            packed = os.read(file, source.packed_bytes + 1)
        finally:
            os.close(file)
        data = containers.gunzipped(packed) if len(packed) == source.packed_bytes else None
    except containers.ARCHIVE_ERRORS:
        return ()
    return (
        (Document(source.name, data),) if data and data.startswith(containers.USUAL_STARTS) else ()
    )


def _inflate(file: IO[bytes], member: Member, packed_bytes: int) -> bytes | None:
    """A member's content without reading the archive's directory again, if it is sound."""
    if member.crc is None:
        return None
    try:
        file.seek(member.offset)
        file.seek(sum(struct.unpack("<26xHH", file.read(30))), os.SEEK_CUR)
        packed = file.read(packed_bytes)
        data = isal_zlib.decompressobj(-15).decompress(packed, member.size + 1)
    except containers.ARCHIVE_ERRORS:
        return None
    return data if len(data) == member.size and isal_zlib.crc32(data) == member.crc else None
