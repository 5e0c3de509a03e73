"""The inputs as an ordered list of files and archive members, to share among workers."""

import os
import time
import zipfile
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from cis2gtfs.base import limits
from cis2gtfs.base.language import Text
from cis2gtfs.base.members import INFLATING_ERRORS, Member
from cis2gtfs.base.workers import Pool
from cis2gtfs.czptt import containers
from cis2gtfs.errors import ConversionError, inaccessible

# A larger zip is shared out member by member. Smaller files are not opened for the listing.
_SHARED_FROM_BYTES = 1 << 17
# A file that changed within a tick of its file system's clock could change again unseen.
_TICK_NS, _COARSE_TICK_NS = 20_000_000, 2_000_000_000
_POSITIVE = (1 << 63) - 1


class Archive(NamedTuple):
    """A large zip whose members are sources of their own."""

    path: str
    # Its `identity` when it was listed.
    identity: tuple[int, int, int]


def identity(status: os.stat_result) -> tuple[int, int, int]:
    """What tells one edition of a file from the next."""
    return status.st_ino, status.st_size, status.st_mtime_ns


class Source(NamedTuple):
    """A file, or a member of a large archive."""

    key: int
    name: str
    packed_bytes: int = 0
    member: tuple[Archive, Member] | None = None
    # Whether it is known to be no message.
    clutter: bool = False


class Listing(NamedTuple):
    """The sources in order, by key.

    A key changes whenever its file does. Where that cannot be promised, it is negative and the
    source is not cached.
    """

    names: dict[int, str]
    sizes: dict[int, int]
    members: dict[int, tuple[Archive, Member]]
    clutter: set[int]

    def part(self, keys: Sequence[int]) -> "Listing":
        """The listing of those sources alone, which is far quicker to send than they are."""
        return Listing(
            {key: self.names[key] for key in keys},
            {key: self.sizes[key] for key in keys},
            {key: self.members[key] for key in filter(self.members.__contains__, keys)},
            self.clutter.intersection(keys),
        )

    def sources(self) -> Iterator[Source]:
        for key, name in self.names.items():
            yield Source(key, name, self.sizes[key], self.members.get(key), key in self.clutter)


# What a folder holds, in order: its files, and the paths of the folders between them.
_Parts = list[Listing | str]


def list_sources(
    inputs: Sequence[Path], ignored: Collection[Path], own_files: Collection[str], workers: Pool
) -> Listing:
    """List the inputs in the order given, and the files of a folder or an archive by name.

    The `ignored` folders, and files named in `own_files`, are the product's own and not counted.
    """
    whole, skipped = _Lister(), {os.path.realpath(path) for path in ignored}
    start = partial(workers.submit, _list_folder, own_files)
    for path in inputs:
        try:
            if path.is_dir():
                for part in _walk(start(str(path)), skipped | {os.path.realpath(path)}, start):
                    whole.extend(part)
            elif path.stat() and not path.is_file():
                raise ConversionError(
                    Text("{path}: not a file or a folder. Save it to a file first.", path=path)
                )
            else:
                whole.add_file(str(path), path.name, path.stat())
        except OSError as error:
            raise inaccessible(path, error) from None
    return whole.listing


def _walk(
    folder: Future[_Parts], seen: set[str], start: Callable[[str], Future[_Parts]]
) -> Iterator[Listing]:
    """Workers list the folders inside it all at once. Each is taken in its turn."""
    parts = folder.result()
    inner = {p: start(p) for p in parts if isinstance(p, str) and os.path.realpath(p) not in seen}
    for part in parts:
        if isinstance(part, Listing):
            yield part
        elif (real := os.path.realpath(part)) not in seen:  # Links can form a loop.
            seen.add(real)
            yield from _walk(inner.pop(part), seen, start)


def _list_folder(own_files: Collection[str], folder: str) -> _Parts:
    with os.scandir(folder) as listing:
        entries = {entry.name: entry for entry in listing if entry.name not in own_files}
    prefix, lister = os.path.join(folder, "").replace(os.sep, "/"), _Lister()
    parts: _Parts = []
    for name in sorted(sorted(entries), key=containers.stem):
        entry, path = entries.pop(name), prefix + name
        if containers.is_clutter(name):
            lister.listing.clutter.add(lister.add(-1, path))
        elif entry.is_file():
            lister.add_file(path, name, entry.stat())
        elif entry.is_dir():
            parts += lister.listing, path
            lister = _Lister()
        else:
            key = lister.add(-1, path)
            if os.path.exists(path):  # Of a broken link, reading reports the cause.
                lister.listing.clutter.add(key)
    return [*parts, lister.listing]


class _Lister:
    def __init__(self) -> None:
        self.listing = Listing({}, {}, {}, set())
        self._now = time.time_ns()

    def add(self, key: int, name: str, size: int = 0) -> int:
        names = self.listing.names
        if key < 0 or key in names:
            key = -1 - len(names)
        names[key], self.listing.sizes[key] = name, size
        return key

    def extend(self, part: Listing) -> None:
        names, sizes, members, clutter = self.listing
        if names.keys().isdisjoint(part.names.keys()):
            names |= part.names
            sizes |= part.sizes
            members |= part.members
            clutter |= part.clutter
            return
        for source in part.sources():
            key = self.add(source.key, source.name, source.packed_bytes)
            if source.member:
                members[key] = source.member
            if source.clutter:
                clutter.add(key)

    def add_file(self, path: str, name: str, status: os.stat_result) -> None:
        # Tools can set the time of modification back, but not that of the last change of status.
        size, changed, modified = status.st_size, status.st_ctime_ns, status.st_mtime_ns
        age, key = self._now - (changed if changed > modified else modified), -1
        if abs(age) > (_TICK_NS if changed % 1_000_000_000 else _COARSE_TICK_NS):
            own = crc32(name.encode("utf-8", "replace"))
            key = hash((own, status.st_ino, size, modified, changed)) & _POSITIVE
        if size < _SHARED_FROM_BYTES or (infos := _members(path)) is None:
            self.add(key, path, size)
            return
        archive = Archive(path, identity(status))
        for info in infos:
            own = key if key < 0 else hash((key, info.header_offset, info.CRC)) & _POSITIVE
            own = self.add(own, f"{path}/{info.filename}", info.compress_size)
            self.listing.members[own] = archive, Member.of(info, limits.MESSAGE_BYTES)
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
