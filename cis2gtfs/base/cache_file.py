"""One file of the cache, which is used whole or not at all.

It starts with a hash of its content, and of the code and the settings that made it. So damage and
other code both make it void. It is replaced at a stroke, so a reader needs no lock. A writer that
finds another at work gives way.
"""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from cis2gtfs.errors import reason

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
    # The code of the run that this object came from. A worker may have loaded newer code.
    code: bytes = _CODE

    def _stamp(self, content: bytes) -> bytes:
        stamp = hashlib.blake2b(os.fsencode(self.depends_on), key=self.code)
        stamp.update(content)
        return stamp.digest()

    def read(self) -> bytes:
        """Return the content, or nothing if the file is absent, damaged or made by other code."""
        if not os.path.isfile(self.path):  # Opening a named pipe would wait for ever.
            return b""
        with suppress(OSError), self.path.open("rb") as file:
            stamp, content = file.read(hashlib.blake2b.MAX_DIGEST_SIZE), file.read()
            if stamp == self._stamp(content):
                return content
        return b""

    def write(self, content: bytes) -> str:
        """Write the content. If that fails, return the reason."""
        # The workers that only read do without these.
        from filelock import FileLock, Timeout

        from cis2gtfs.base.staging import move

        if _code_on_disk() != self.code:
            return "cis2gtfs was upgraded during this run"
        part = self.path.with_name(self.path.name + _PART)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self.path.with_name(self.path.name + _LOCK), timeout=0):
                try:
                    part.write_bytes(self._stamp(content) + content)
                    move(part, self.path)
                finally:
                    part.unlink(missing_ok=True)
        except Timeout:
            pass
        except (OSError, NotImplementedError) as error:
            return reason(error)
        return ""
