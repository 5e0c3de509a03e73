"""A work folder inside a target folder, from which whole files are moved into place.

A lock inside marks it as in use. The system frees the lock when the process dies, so the next
run can tell what a killed one left behind from a run that is still going.
"""

import errno
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.errors import ConversionError, reason

_PREFIX = ".cis2gtfs-"
_REPLACE_WAITS = (0.1, 0.2, 0.5, 1, 2, 4) if os.name == "nt" else ()


@contextmanager
def work_folder(target: Path) -> Iterator[Path]:
    """Make a work folder in the target, and remove it afterwards.

    This raises OSError if the target cannot be written.
    """
    target.mkdir(parents=True, exist_ok=True)
    # Not mkdtemp: on Windows, files made under it keep its private ACL wherever they go.
    work = target / f"{_PREFIX}{uuid.uuid4().hex[:12]}"
    work.mkdir()
    try:
        with FileLock(work / "lock"):
            for other in target.glob(f"{_PREFIX}*"):
                if other.name == work.name:
                    continue
                if _in_use(other):
                    raise ConversionError(
                        Text(
                            "{folder}: another cis2gtfs is writing here. Wait, or use another "
                            "folder.",
                            folder=target,
                        )
                    )
                shutil.rmtree(other, ignore_errors=True)
            yield work
    finally:
        shutil.rmtree(work, ignore_errors=True)


def is_being_written(target: Path) -> bool:
    """Whether a running cis2gtfs has a work folder in it."""
    return any(map(_in_use, target.glob(f"{_PREFIX}*")))


def _in_use(folder: Path) -> bool:
    try:
        with FileLock(folder / "lock", timeout=0):
            pass
    except Timeout:
        return True
    except OSError:
        pass  # Another user's leftover is no reason to stop.
    return False


@contextmanager
def staged_for(final: Path, ending: str = "") -> Iterator[Path]:
    """A file to write beside `final`, which it replaces at a stroke unless there is an error."""
    staged = final.parent / f".{final.name}-{uuid.uuid4().hex[:12]}{ending}"
    try:
        final.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield staged
            put_in_place(staged, final)
        finally:
            staged.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(final, error) from None


def put_in_place(staged: Path, final: Path) -> None:
    """Replace `final` at a stroke, once the new content is on the disk."""
    with staged.open("r+b") as file:
        os.fsync(file.fileno())
    move(staged, final)


def move(source: Path, target: Path) -> None:
    """Rename a file or a folder, and replace any file of the new name.

    Windows refuses that while another program has either open. A reader such as `cis2gtfs diff`, or
    a virus scanner, does not hold a file for long, so this waits.
    """
    for seconds in _REPLACE_WAITS:
        try:
            return os.replace(source, target)
        except PermissionError:
            time.sleep(seconds)
    os.replace(source, target)


def unwritable(path: Path, error: OSError) -> ConversionError:
    cause = Text("it is not a folder") if isinstance(error, FileExistsError) else reason(error)
    if error.filename2:
        cause = verbatim(cause, f"({Path(error.filename2).name})")
    remedy = Text("Check the path and its permissions, and that no other program holds the files")
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        remedy = Text("Free some space")
    return ConversionError(
        Text(
            "{path}: cannot write the output: {cause}. {remedy}, or choose another folder.",
            path=path,
            cause=cause,
            remedy=remedy,
        )
    )
