"""One file of the cache: a zip of Parquet tables, which is used whole or not at all.

The zip's checksums expose damage, and its comment the code and the settings that made it. It is
replaced at a stroke, so a reader needs no lock. A writer that finds another at work gives way.
"""

import hashlib
import io
import os
import sys
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from filelock import FileLock, Timeout
from lxml import etree

from cis2gtfs.errors import ARCHIVE_ERRORS, reason

if TYPE_CHECKING:
    import polars as pl

MESSAGES, MESSAGES_WITH_TRACKS, SECTIONS = NAMES = tuple(
    f".cis2gtfs.{content}" for content in ("messages", "messages-with-tracks", "sections")
)
_PART, _LOCK = ".part", ".lock"
# These are no input, wherever the cache is.
OWN_FILES = frozenset(name + ending for name in NAMES for ending in ("", _PART, _LOCK))


def _code_on_disk() -> bytes:
    """A hash of the package's source. A version number would miss changes between two releases."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    versions = f"{sys.version} {sys.byteorder} {etree.__version__}".encode()
    return hashlib.blake2b(b"".join([versions, *map(Path.read_bytes, files)])).digest()


# This is taken as the package is loaded, so it describes the code that is running.
_CODE = _code_on_disk()


class CacheFile(NamedTuple):
    path: Path
    # Whatever else changes its content.
    depends_on: str = ""
    # The code of the run that this object came from. It goes to a worker with the object.
    code: bytes = _CODE

    def _stamp(self, tables: Iterable[str]) -> bytes:
        about = os.fsencode(" ".join([self.depends_on, *tables]))
        return hashlib.blake2b(self.code + about).hexdigest().encode()

    def read(self) -> "dict[str, pl.DataFrame]":
        """Return its tables, or none if the file is absent, damaged or made by other code."""
        import polars as pl

        with (
            suppress(*ARCHIVE_ERRORS, pl.exceptions.PolarsError),
            zipfile.ZipFile(self.path) as file,
        ):
            names = file.namelist()
            if file.comment == self._stamp(names):
                return {name: pl.read_parquet(file.read(name)) for name in names}
        return {}

    def write(self, tables: "Mapping[str, pl.DataFrame]") -> str:
        """Write the tables and return nothing, or why that failed. Another writer is left to it."""
        if _code_on_disk() != self.code:
            return "cis2gtfs was upgraded during this run"
        part = self.path.with_name(self.path.name + _PART)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self.path.with_name(self.path.name + _LOCK), timeout=0):
                try:
                    with zipfile.ZipFile(part, "w") as file:
                        file.comment = self._stamp(tables)
                        for name, table in tables.items():
                            table.write_parquet(data := io.BytesIO(), statistics=False)
                            file.writestr(name, data.getvalue())
                    os.replace(part, self.path)
                finally:
                    part.unlink(missing_ok=True)
        except Timeout:
            pass
        except (OSError, NotImplementedError) as error:
            return reason(error)
        return ""
