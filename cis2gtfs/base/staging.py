"""A private work folder inside a target folder, from which whole files are moved into place.

A lock inside marks it as in use. The system frees the lock when the process dies, so the next
run can tell what a killed one left behind from a run that is still going.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from cis2gtfs.errors import ConversionError, reason

_PREFIX = ".cis2gtfs-"


@contextmanager
def work_folder(target: Path) -> Iterator[Path]:
    """Raises OSError if the target cannot be written."""
    target.mkdir(parents=True, exist_ok=True)
    work = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=target))
    try:
        with FileLock(work / "lock"):
            for other in target.glob(f"{_PREFIX}*"):
                if other.name != work.name:
                    _remove_if_abandoned(other)
            yield work
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _remove_if_abandoned(folder: Path) -> None:
    try:
        with FileLock(folder / "lock", timeout=0):
            pass
    except Timeout:
        raise ConversionError(
            f"{folder.parent}: another cis2gtfs is writing here. Wait, or use another folder."
        ) from None
    except OSError:
        pass  # Another user's leftover is no reason to stop.
    shutil.rmtree(folder, ignore_errors=True)


def put_in_place(staged: Path, final: Path) -> None:
    """Replace `final` at a stroke, once the new content is on the disk."""
    with staged.open("r+b") as file:
        os.fsync(file.fileno())
    os.replace(staged, final)


def unwritable(folder: Path, error: OSError) -> ConversionError:
    cause = "it is not a folder" if isinstance(error, FileExistsError) else reason(error)
    return ConversionError(
        f"{folder}: cannot write the output: {cause}. Free some space, or choose another folder."
    )
