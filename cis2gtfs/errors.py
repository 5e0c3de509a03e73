"""The errors that a user can put right. Each message is one line: the file, cause and remedy."""

import csv
import errno
import lzma
import struct
import zipfile
import zlib
from pathlib import Path
from typing import Any

from cis2gtfs.base.language import Text, text_of, verbatim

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

    def __init__(self, path: Path, cause: Text, remedy: Text | None = None) -> None:
        remedy = remedy or Text("Give a whole GTFS zip")
        super().__init__(Text("{file}: {cause}. {remedy}.", file=path, cause=cause, remedy=remedy))
        self.path, self.cause, self.remedy = path, cause, remedy

    def __reduce__(self) -> tuple[object, ...]:
        return BadFeed, (self.path, self.cause, self.remedy)


def changed_meanwhile(path: Path | str) -> ConversionError:
    return ConversionError(
        Text(
            "{path}: it changed while it was being read, perhaps because `cis2gtfs fetch` is "
            "running. Wait until that has finished, and run again.",
            path=path,
        )
    )


def out_of_memory() -> Text:
    return Text(
        "The computer ran out of memory. Free some, or use --jobs 1, --format gtfs or a later "
        "--from."
    )


def inaccessible(path: Path | str, error: OSError) -> ConversionError:
    return ConversionError(
        Text(
            "{path}: {cause}. Check the path and its permissions.",
            path=error.filename or path,
            cause=reason(error),
        )
    )


def reason(error: BaseException) -> Text:
    """The cause of an error in words, without an errno or a repeated file name.

    The commonest causes are worded here, so that they can be translated.
    """
    if said := getattr(error, "strerror", None):
        return {
            errno.ENOENT: Text("No such file or directory"),
            errno.EACCES: Text("Permission denied"),
            errno.ENOSPC: Text("No space left on device"),
        }.get(getattr(error, "errno", 0)) or verbatim(said)
    return text_of(error) or verbatim(type(error).__name__)
