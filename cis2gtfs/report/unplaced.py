"""unplaced-stops.csv, for a user to fill in and pass to --stations."""

import csv
import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from cis2gtfs.base.text import FORMULA
from cis2gtfs.timetable.accounts.path_counts import UnplacedStop

_UNTOUCHED = re.compile(rb"\xef\xbb\xbfcode,name,lat,lon,calls\r\n(?:[^\r\n]*,,,\d+\r\n)*")


def free_name(folder: Path) -> str:
    """A name that holds nothing of the user's: a file that was filled in is never replaced."""
    names = ("unplaced-stops.csv" if n == 1 else f"unplaced-stops-{n}.csv" for n in count(1))
    paths = (folder / name for name in names)
    return next(p.name for p in paths if not p.exists() or _UNTOUCHED.fullmatch(p.read_bytes()))


def _as_text(value: str) -> str:
    return re.sub(FORMULA, r"\1'\2", value)


def write_unplaced(stops: Sequence[UnplacedStop], path: Path) -> None:
    # Excel needs the byte-order mark to read UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["code", "name", "lat", "lon", "calls"])
        writer.writerows([stop.code, _as_text(stop.name), "", "", stop.calls] for stop in stops)
