"""A zip archive whose bytes depend on its content alone."""

import zipfile
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self

from cis2gtfs.base.text import digest


class FeedZip:
    def __init__(self, path: Path) -> None:
        self._file = path.open("wb")
        self._archive = zipfile.ZipFile(self._file, "w")
        # zlib lets go of the interpreter, so one block is packed while the next is made.
        self._packer = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *details: object) -> None:
        self._packer.shutdown()
        with self._file:
            if failure:  # Ctrl-C can leave a member open, and the archive then refuses to close.
                self._archive.fp = None
            self._archive.close()

    def add(self, name: str, blocks: Iterable[str]) -> None:
        info = zipfile.ZipInfo(name)
        info.compress_type = zipfile.ZIP_DEFLATED
        info.create_system = 3
        info.external_attr = 0o644 << 16
        with self._archive.open(info, "w") as member:
            pending: Future[int] | None = None
            try:
                for block in blocks:
                    data = block.encode()
                    if pending:
                        pending.result()
                    pending = self._packer.submit(member.write, data)
            finally:
                if pending:
                    pending.result()

    def checksum(self) -> str:
        """Of all that has been added so far."""
        return digest(" ".join(f"{i.filename} {i.CRC}" for i in self._archive.infolist()), 8)
