"""The errors that a user can put right. Each message is one line: the file, cause and remedy."""

import csv
import lzma
import struct
import zipfile
import zlib
from pathlib import Path
from typing import Any

# What the standard library raises for a damaged, encrypted or exotic archive, or a table in it.
ARCHIVE_ERRORS: tuple[type[Exception], ...] = (
    OSError,
    EOFError,
    ValueError,
    LookupError,
    OverflowError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    csv.Error,
    struct.error,
)


class ConversionError(Exception):
    """Nothing was published."""

    # The content of report.json, if the conversion got as far as writing one.
    report: dict[str, Any] | None = None


class SettingsError(ConversionError):
    """An option or a setting is wrong."""


class BadFeed(ConversionError):
    """A written feed cannot be read."""

    def __init__(self, path: Path, cause: str, remedy: str = "Give a whole GTFS zip") -> None:
        super().__init__(f"{path}: {cause}. {remedy}.")
        self.path, self.cause, self.remedy = path, cause, remedy

    def __reduce__(self) -> tuple[object, ...]:
        return BadFeed, (self.path, self.cause, self.remedy)


def reason(error: BaseException) -> str:
    """The cause of an error in words, without an errno or a repeated file name."""
    return str(getattr(error, "strerror", None) or error) or type(error).__name__
