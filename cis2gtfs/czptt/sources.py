"""The inputs as an ordered list of files and archive members, to share among workers."""

import os
import time
import zipfile
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from cis2gtfs.base import limits
from cis2gtfs.base.members import INFLATING_ERRORS, Member
from cis2gtfs.czptt import containers
from cis2gtfs.errors import ConversionError, reason

# A larger zip is shared out member by member. Smaller files are not opened for the listing.
_SHARED_FROM_BYTES = 1 << 17
# A file that changed within a tick of its file system's clock could change again unseen.
_TICK_NS, _COARSE_TICK_NS = 20_000_000, 2_000_000_000
_POSITIVE = (1 << 63) - 1


class Source(NamedTuple):
    key: int
    name: str
    packed_bytes: int = 0
    # With the path of its archive.
    member: tuple[str, Member] | None = None
    # Whether it is known to be no message.
    clutter: bool = False


class Listing(NamedTuple):
    """The sources in order, by key. A key changes with its file, or else it is negative."""

    names: dict[int, str]
    sizes: dict[int, int]
    members: dict[int, tuple[str, Member]]
    clutter: set[int]

    def part(self, keys: Sequence[int]) -> "Listing":
        """It travels to a worker far quicker than its sources would."""
        return Listing(
            {key: self.names[key] for key in keys},
            {key: self.sizes[key] for key in keys},
            {key: self.members[key] for key in filter(self.members.__contains__, keys)},
            self.clutter.intersection(keys),
        )

    def sources(self) -> Iterator[Source]:
        for key, name in self.names.items():
            yield Source(key, name, self.sizes[key], self.members.get(key), key in self.clutter)


def list_sources(
    inputs: Sequence[Path], ignored: Collection[Path] = (), own_files: Collection[str] = ()
) -> Listing:
    """Inputs in the order given; within a folder or an archive, by name.

    The `ignored` folders, and files named in `own_files`, are the product's own and not counted.
    """
    seen, lister = {os.path.realpath(path) for path in ignored}, _Lister(own_files)
    for path in inputs:
        try:
            if path.is_dir():
                lister.walk(str(path), seen | {os.path.realpath(path)})
            elif path.stat() and not path.is_file():
                raise ConversionError(f"{path}: not a file or a folder. Save it to a file first.")
            else:
                lister.add_file(str(path), path.name, path.stat())
        except OSError as error:
            raise ConversionError(
                f"{error.filename or path}: {reason(error)}. Check the path and its permissions."
            ) from None
    return lister.listing


class _Lister:
    def __init__(self, own_files: Collection[str]) -> None:
        self.listing = Listing({}, {}, {}, set())
        self._own_files = own_files
        self._now = time.time_ns()

    def _add(self, key: int, name: str, size: int = 0) -> int:
        names = self.listing.names
        if key < 0 or key in names:
            key = -1 - len(names)
        names[key], self.listing.sizes[key] = name, size
        return key

    def walk(self, folder: str, seen: set[str]) -> None:
        with os.scandir(folder) as listing:
            entries = {entry.name: entry for entry in listing if entry.name not in self._own_files}
        prefix = os.path.join(folder, "").replace(os.sep, "/")
        for name in sorted(sorted(entries), key=containers.stem):
            entry, path = entries.pop(name), prefix + name
            if containers.is_clutter(name):
                self.listing.clutter.add(self._add(-1, path))
            elif entry.is_file():
                self.add_file(path, name, entry.stat())
            elif not entry.is_dir():
                key = self._add(-1, path)
                if os.path.exists(path):  # Of a broken link, reading reports the cause.
                    self.listing.clutter.add(key)
            elif (real := os.path.realpath(path)) not in seen:  # Links can form a loop.
                seen.add(real)
                self.walk(path, seen)

    def add_file(self, path: str, name: str, status: os.stat_result) -> None:
        # Tools can set the time of modification back, but not that of the last change of status.
        size, changed, modified = status.st_size, status.st_ctime_ns, status.st_mtime_ns
        age, key = self._now - (changed if changed > modified else modified), -1
        if abs(age) > (_TICK_NS if changed % 1_000_000_000 else _COARSE_TICK_NS):
            own = crc32(name.encode("utf-8", "replace"))
            key = hash((own, status.st_ino, size, modified, changed)) & _POSITIVE
        if size < _SHARED_FROM_BYTES or (infos := _members(path)) is None:
            self._add(key, path, size)
            return
        for info in infos:
            own = key if key < 0 else hash((key, info.header_offset, info.CRC)) & _POSITIVE
            own = self._add(own, f"{path}/{info.filename}", info.compress_size)
            self.listing.members[own] = path, Member.of(info, limits.MESSAGE_BYTES)
            if containers.is_clutter(info.filename) or not info.filename:
                self.listing.clutter.add(own)


def _members(path: str) -> list[zipfile.ZipInfo] | None:
    try:
        with open(path, "rb") as file:
            if file.read(4) in containers.ZIP_MAGIC:
                with zipfile.ZipFile(file) as archive:
                    return containers.members(archive)
    except INFLATING_ERRORS:
        pass  # Reading it reports the cause.
    return None
