"""The inputs as an ordered list of files and archive members, to share among workers."""

import os
import time
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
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

    # It changes whenever the file does. Where that cannot be promised, it is negative, and the
    # source is not cached.
    key: int
    name: str
    packed_bytes: int = 0
    member: tuple[Archive, Member] | None = None
    # Whether it is known to be no message.
    clutter: bool = False


class Listing(NamedTuple):
    """The fields of many sources as columns, which are far quicker to send between processes."""

    keys: list[int]
    names: list[str]
    sizes: list[int]
    members: list[tuple[Archive, Member] | None]
    clutter: list[bool]

    @staticmethod
    def of(sources: Iterable[tuple[Any, ...]]) -> "Listing":
        columns = list(zip(*sources, strict=True)) or [()] * len(Listing._fields)
        return Listing._make(map(list, columns))

    def part(self, rows: Sequence[int]) -> "Listing":
        return Listing._make(list(map(column.__getitem__, rows)) for column in self)

    def sources(self) -> Iterator[Source]:
        return map(Source, *self)


# What a folder holds, in order: its files, and the paths of the folders between them.
_Parts = list[Listing | str]


def list_sources(
    inputs: Sequence[Path], ignored: Collection[Path], own_files: Collection[str], workers: Pool
) -> Listing:
    """List the inputs in the order given, and the files of a folder or an archive by name.

    The `ignored` folders, and files named in `own_files`, are the product's own and not counted.
    """
    whole, skipped = Listing.of([]), {os.path.realpath(path) for path in ignored}
    start = partial(workers.submit, _list_folder, own_files)
    for path in inputs:
        try:
            if path.is_dir():
                parts = list(_walk(start(str(path)), skipped | {os.path.realpath(path)}, start))
            elif path.stat() and not path.is_file():
                raise ConversionError(
                    Text(
                        "{path}: this is not a file or a folder. Save its content to a file first.",
                        path=path,
                    )
                )
            else:
                parts = [Listing.of(_in_file(path.as_posix(), path.name, path.stat()))]
        except OSError as error:
            raise inaccessible(path, error) from None
        for part in parts:
            for column, more in zip(whole, part, strict=True):
                column.extend(more)  # type: ignore[attr-defined]
    return whole


def rows_by_key(listing: Listing) -> dict[int, int]:
    """Give each source a key of its own, even if it is listed twice. Return the row of each."""
    rows: dict[int, int] = {}
    for row, key in enumerate(listing.keys):
        if key < 0 or rows.setdefault(key, row) != row:
            listing.keys[row], rows[-1 - row] = -1 - row, row
    return rows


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
    prefix = os.path.join(folder, "").replace(os.sep, "/")
    parts: _Parts = []
    files: list[tuple[Any, ...]] = []
    for name in sorted(sorted(entries), key=containers.stem):
        entry, path = entries.pop(name), prefix + name
        if containers.is_clutter(name):
            files.append(Source(-1, path, clutter=True))
        elif entry.is_file():
            # On Windows, `entry.stat()` has no inode, and may have an old size and time.
            files += _in_file(path, name, os.stat(path))
        elif entry.is_dir():
            parts += Listing.of(files), path
            files = []
        else:  # Of a broken link, reading reports the cause.
            files.append(Source(-1, path, clutter=os.path.exists(path)))
    return [*parts, Listing.of(files)]


def _in_file(path: str, name: str, status: os.stat_result) -> list[tuple[Any, ...]]:
    """Return the fields of each source in a file. That is the file itself, or its members."""
    # Tools can set the time of modification back, but not that of the last change of status. On
    # Windows that is the time of creation, and the inode alone tells that a file was replaced.
    size, changed, modified = status.st_size, status.st_ctime_ns, status.st_mtime_ns
    newest, key = max(changed, modified), -1
    if abs(time.time_ns() - newest) > (_TICK_NS if newest % 1_000_000_000 else _COARSE_TICK_NS):
        of_name = crc32(name.encode("utf-8", "replace"))
        key = hash((of_name, status.st_ino, size, modified, changed)) & _POSITIVE
    if size < _SHARED_FROM_BYTES or (infos := _members(path)) is None:
        return [(key, path, size, None, False)]
    archive = Archive(path, identity(status))
    return [
        (
            key if key < 0 else hash((key, info.header_offset, info.CRC)) & _POSITIVE,
            f"{path}/{info.filename}",
            info.compress_size,
            (archive, Member.of(info, limits.MESSAGE_BYTES)),
            containers.is_clutter(info.filename) or not info.filename,
        )
        for info in infos
    ]


def _members(path: str) -> list[zipfile.ZipInfo] | None:
    try:
        with open(path, "rb") as file:
            if file.read(4) in containers.ZIP_MAGIC:
                with zipfile.ZipFile(file) as archive:
                    return containers.members(archive)
    except INFLATING_ERRORS:
        pass  # Reading it reports the cause.
    return None
