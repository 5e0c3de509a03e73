"""The inputs as an ordered list of files and archive members, to share among workers."""

import io
import os
import struct
import zipfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path
from typing import IO, NamedTuple

from isal import isal_zlib

from cis2gtfs.base import limits
from cis2gtfs.czptt import containers
from cis2gtfs.czptt.containers import Document, FileFinding, Unpacker
from cis2gtfs.errors import ConversionError, reason

# A larger zip is shared out member by member. Smaller files are not opened for the listing.
_SHARED_FROM_BYTES = 1 << 17


class Source(NamedTuple):
    path: str
    packed_bytes: int
    member: str = ""
    # Where a member's header is, and what it unpacks to. `crc` is None unless it is plain deflate.
    offset: int = 0
    size: int = 0
    crc: int | None = None

    @property
    def name(self) -> str:
        return f"{self.path}/{self.member}" if self.member else self.path


def list_sources(
    inputs: Sequence[Path], ignored: Collection[Path] = (), own_files: Collection[str] = ()
) -> list[Source | FileFinding]:
    """Inputs in the order given; within a folder or an archive, by name.

    The `ignored` folders, and files named in `own_files`, are the product's own and not counted.
    """
    seen = {os.path.realpath(path) for path in ignored}
    sources: list[Source | FileFinding] = []
    for path in inputs:
        try:
            if path.is_dir():
                sources += _walk(str(path), seen | {os.path.realpath(path)}, own_files)
            elif path.stat() and not path.is_file():
                raise ConversionError(f"{path}: not a file or a folder. Save it to a file first.")
            else:
                sources += _file(str(path), path.stat().st_size)
        except OSError as error:
            raise ConversionError(
                f"{error.filename or path}: {reason(error)}. Check the path and its permissions."
            ) from None
    return sources


def _walk(
    folder: str, seen: set[str], own_files: Collection[str]
) -> Iterator[Source | FileFinding]:
    with os.scandir(folder) as listing:
        entries = sorted(listing, key=lambda entry: containers.name_order(entry.name))
    for entry in entries:
        path = entry.path.replace(os.sep, "/")
        if entry.name in own_files:
            continue
        if containers.is_clutter(entry.name):
            yield containers.passed_over(path)
        elif entry.is_dir():
            if (real := os.path.realpath(path)) not in seen:  # Links can form a loop.
                seen.add(real)
                yield from _walk(path, seen, own_files)
        elif entry.is_file():
            yield from _file(path, entry.stat().st_size)
        elif os.path.exists(path):
            yield containers.passed_over(path)
        else:
            yield Source(path, 0)  # A broken link: reading it reports the cause.


def _file(path: str, size: int) -> Iterable[Source | FileFinding]:
    if size >= _SHARED_FROM_BYTES:
        try:
            with open(path, "rb") as file:
                if file.read(4) in containers.ZIP_MAGIC:
                    with zipfile.ZipFile(file) as archive:
                        return [_member(path, info) for info in containers.members(archive)]
        except containers.ARCHIVE_ERRORS:
            pass  # Reading it reports the cause.
    return [Source(path, size)]


def _member(path: str, info: zipfile.ZipInfo) -> Source | FileFinding:
    if containers.is_clutter(info.filename) or not info.filename:
        return containers.passed_over(f"{path}/{info.filename}")
    plain = (
        info.compress_type == zipfile.ZIP_DEFLATED
        and not info.flag_bits & 1
        and max(info.file_size, info.compress_size) <= limits.MESSAGE_BYTES
    )
    crc = info.CRC if plain else None
    return Source(path, info.compress_size, info.filename, info.header_offset, info.file_size, crc)


def _open(path: str) -> IO[bytes]:
    return open(path, "rb")


def open_sources(sources: Iterable[Source | FileFinding]) -> Iterator[Document | FileFinding]:
    with ExitStack() as stack:

        @cache
        def file(path: str) -> IO[bytes]:
            return stack.enter_context(open(path, "rb"))

        @cache
        def directory(path: str) -> tuple[zipfile.ZipFile, dict[int, zipfile.ZipInfo]]:
            archive = zipfile.ZipFile(file(path))
            return archive, {info.header_offset: info for info in archive.infolist()}

        for source in sources:
            if isinstance(source, FileFinding):
                yield source
            elif not source.member:
                yield from Unpacker().unpack(source.name, partial(_open, source.path))
            elif (data := _inflate(file(source.path), source)) is not None:
                yield from Unpacker().unpack(source.name, partial(io.BytesIO, data), 1)
            else:
                archive, infos = directory(source.path)
                yield from Unpacker().member(source.name, archive, infos[source.offset], 1)


def _inflate(file: IO[bytes], source: Source) -> bytes | None:
    """A member's content without reading the archive's directory again, if it is sound."""
    if source.crc is None:
        return None
    try:
        file.seek(source.offset)
        file.seek(sum(struct.unpack("<26xHH", file.read(30))), os.SEEK_CUR)
        packed = file.read(source.packed_bytes)
        data = isal_zlib.decompressobj(-15).decompress(packed, source.size + 1)
    except containers.ARCHIVE_ERRORS:
        return None
    return data if len(data) == source.size and isal_zlib.crc32(data) == source.crc else None
