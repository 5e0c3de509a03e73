"""The inputs as an ordered list of files and archive members, to share among workers."""

import os
import time
import zipfile
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from cis2gtfs.base import limits
from cis2gtfs.czptt import containers
from cis2gtfs.errors import ConversionError, reason

# A larger zip is shared out member by member. Smaller files are not opened for the listing.
_SHARED_FROM_BYTES = 1 << 17
# A file that changed within a tick of its file system's clock could change again unseen.
_TICK_NS, _COARSE_TICK_NS = 20_000_000, 2_000_000_000
_POSITIVE = (1 << 63) - 1


class Member(NamedTuple):
    archive: str
    # Where its header is, and what it unpacks to. `crc` is None unless it is plain deflate.
    offset: int
    size: int
    crc: int | None


class Source(NamedTuple):
    # No two have the same. It changes whenever the file does, or else it is negative.
    key: int
    name: str
    packed_bytes: int = 0
    member: Member | None = None
    # Whether it is known to be no message.
    clutter: bool = False


def list_sources(
    inputs: Sequence[Path], ignored: Collection[Path] = (), own_files: Collection[str] = ()
) -> dict[int, Source]:
    """By key. Inputs in the order given; within a folder or an archive, by name.

    The `ignored` folders, and files named in `own_files`, are the product's own and not counted.
    """
    seen, listing = {os.path.realpath(path) for path in ignored}, _Listing(own_files)
    for path in inputs:
        try:
            if path.is_dir():
                listing.walk(str(path), seen | {os.path.realpath(path)})
            elif path.stat() and not path.is_file():
                raise ConversionError(f"{path}: not a file or a folder. Save it to a file first.")
            else:
                listing.add_file(str(path), path.name, path.stat())
        except OSError as error:
            raise ConversionError(
                f"{error.filename or path}: {reason(error)}. Check the path and its permissions."
            ) from None
    return listing.sources


class _Listing:
    def __init__(self, own_files: Collection[str]) -> None:
        self.sources: dict[int, Source] = {}
        self._own_files = own_files
        self._now = time.time_ns()

    def _add(
        self,
        key: int,
        name: str,
        size: int = 0,
        member: Member | None = None,
        clutter: bool = False,
    ) -> None:
        if key < 0 or key in self.sources:
            key = -1 - len(self.sources)
        self.sources[key] = Source(key, name, size, member, clutter)

    def walk(self, folder: str, seen: set[str]) -> None:
        with os.scandir(folder) as listing:
            entries = {entry.name: entry for entry in listing if entry.name not in self._own_files}
        prefix = os.path.join(folder, "").replace(os.sep, "/")
        for name in sorted(entries, key=containers.name_order):
            entry, path = entries.pop(name), prefix + name
            if containers.is_clutter(name):
                self._add(-1, path, clutter=True)
            elif entry.is_file():
                self.add_file(path, name, entry.stat())
            elif not entry.is_dir():  # Of a broken link, reading reports the cause.
                self._add(-1, path, clutter=os.path.exists(path))
            elif (real := os.path.realpath(path)) not in seen:  # Links can form a loop.
                seen.add(real)
                self.walk(path, seen)

    def add_file(self, path: str, name: str, status: os.stat_result) -> None:
        # Tools can set the time of modification back, but not that of the last change of status.
        size, changed = status.st_size, status.st_ctime_ns
        age, key = self._now - max(changed, status.st_mtime_ns), -1
        if abs(age) > (_TICK_NS if changed % 1_000_000_000 else _COARSE_TICK_NS):
            own = crc32(name.encode(errors="replace"))
            key = hash((own, status.st_ino, size, status.st_mtime_ns, changed)) & _POSITIVE
        if size < _SHARED_FROM_BYTES or (infos := _members(path)) is None:
            self._add(key, path, size)
            return
        for info in infos:
            plain = (
                info.compress_type == zipfile.ZIP_DEFLATED
                and not info.flag_bits & 1
                and max(info.file_size, info.compress_size) <= limits.MESSAGE_BYTES
            )
            self._add(
                key if key < 0 else hash((key, info.header_offset, info.CRC)) & _POSITIVE,
                f"{path}/{info.filename}",
                info.compress_size,
                Member(path, info.header_offset, info.file_size, info.CRC if plain else None),
                containers.is_clutter(info.filename) or not info.filename,
            )


def _members(path: str) -> list[zipfile.ZipInfo] | None:
    try:
        with open(path, "rb") as file:
            if file.read(4) in containers.ZIP_MAGIC:
                with zipfile.ZipFile(file) as archive:
                    return containers.members(archive)
    except containers.ARCHIVE_ERRORS:
        pass  # Reading it reports the cause.
    return None
