"""A work folder inside a target folder, from which whole files are moved into place.

A lock inside marks it as in use. The system frees the lock when the process dies, so the next
run can tell what a killed one left behind from a run that is still going.
"""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from cis2gtfs.errors import ConversionError, reason

_PREFIX = ".cis2gtfs-"


@contextmanager
def work_folder(target: Path) -> Iterator[Path]:
    """Raises OSError if the target cannot be written."""
    target.mkdir(parents=True, exist_ok=True)
    # Not mkdtemp: on Windows, files made under it keep its private ACL wherever they go.
    work = target / f"{_PREFIX}{uuid.uuid4().hex[:12]}"
    work.mkdir()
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


def put_all_in_place(names: Sequence[str], work: Path, target: Path) -> None:
    """Move the files from the work folder. If one fails, those before it are undone."""
    earlier = {name: work / f"earlier-{name}" for name in names if (target / name).is_file()}
    for name, copy in earlier.items():
        copy.unlink(missing_ok=True)
        try:
            os.link(target / name, copy)
        except OSError:  # Not every file system has links.
            shutil.copy2(target / name, copy)
    try:
        for name in names:
            put_in_place(work / name, target / name)
    except BaseException:
        for name in (name for name in names if not (work / name).exists()):
            if name in earlier:
                os.replace(earlier[name], target / name)
            else:
                (target / name).unlink()
        raise


def unwritable(folder: Path, error: OSError, what: str = "output") -> ConversionError:
    cause = "it is not a folder" if isinstance(error, FileExistsError) else reason(error)
    if error.filename2:
        cause += f" ({Path(error.filename2).name})"
    remedy = "Check the path and its permissions, and that no other program holds the files"
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        remedy = "Free some space"
    return ConversionError(
        f"{folder}: cannot write the {what}: {cause}. {remedy}, or choose another folder."
    )
