"""A zip archive whose bytes depend on its content alone."""

import zipfile
from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self

from zlib_ng import zlib_ng

from cis2gtfs.base.text import digest

# A third of the time of zlib's default, for 5 % more bytes.
_LEVEL = 4
# How many members may wait in memory to be packed.
_MOST_WAITING = 8


class FeedZip:
    """Writes a zip. A thread packs each member while the next one is made."""

    def __init__(self, path: Path) -> None:
        self._file = path.open("wb")
        self._archive = zipfile.ZipFile(self._file, "w")
        self._packer = ThreadPoolExecutor(1)
        self._pending: deque[Future[None]] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        self._packer.shutdown(cancel_futures=bool(failure))
        with self._file:
            # A member may be left open, and the archive then refuses to close.
            if failure or any(pending.exception() for pending in self._pending):
                self._archive.fp = None
            self._archive.close()
        if not failure:
            self._wait()

    def add(self, name: str, blocks: Iterable[str]) -> None:
        self.add_bytes(name, b"".join(map(str.encode, blocks)))

    def add_bytes(self, name: str, data: bytes) -> None:
        self._pending.append(self._packer.submit(self._write, name, data))
        if len(self._pending) > _MOST_WAITING:
            self._pending.popleft().result()

    def _wait(self) -> None:
        for pending in self._pending:
            pending.result()

    def _write(self, name: str, data: bytes) -> None:
        info = zipfile.ZipInfo(name)
        info.compress_type = zipfile.ZIP_DEFLATED
        info.create_system = 3
        info.external_attr = 0o644 << 16
        with self._archive.open(info, "w") as member:
            # zlib-ng saves about 4 % of a year's conversion. zipfile has no argument for another
            # library, and if it ever renames this attribute, it packs with its own.
            vars(member)["_compressor"] = zlib_ng.compressobj(_LEVEL, zlib_ng.DEFLATED, -15)
            member.write(data)

    def checksum(self) -> str:
        """The checksum of all that has been added so far."""
        self._wait()
        return digest(" ".join(f"{i.filename} {i.CRC}" for i in self._archive.infolist()), 8)
