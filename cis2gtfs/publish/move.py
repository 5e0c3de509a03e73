"""Moves the feeds and the report from the work folder into the output folder, all or none."""

import os
import shutil
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from cis2gtfs.base.staging import move, put_in_place
from cis2gtfs.publish.write import FILES


def move_into_place(
    names: Sequence[str], outdated: Sequence[str], work: Path, output: Path
) -> None:
    """Move the named files, and then remove the outdated ones. A failed move undoes the others."""
    earlier = {name: work / f"earlier-{name}" for name in names if (output / name).is_file()}
    for name, copy in earlier.items():
        copy.unlink(missing_ok=True)
        try:
            os.link(output / name, copy)
        except OSError:  # Not every file system has links.
            shutil.copy2(output / name, copy)
    try:
        for name in names:
            put_in_place(work / name, output / name)
    except BaseException:
        for name in (name for name in names if not (work / name).exists()):
            if name in earlier:
                move(earlier[name], output / name)
            else:
                (output / name).unlink()
        raise
    _remove(output, outdated)


def discard_feeds(work: Path) -> None:
    """Remove feeds that will not be published, which makes room for the report on a full disk."""
    _remove(work, FILES["all"])


def _remove(folder: Path, names: Sequence[str]) -> None:
    for name in names:
        with suppress(OSError):
            (folder / name).unlink()
