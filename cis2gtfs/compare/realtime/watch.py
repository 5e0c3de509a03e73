"""`diff --watch`: keeps the realtime files fresh, and compares only when there is a reason to."""

import os
import time
from collections.abc import Callable, Mapping
from datetime import date
from pathlib import Path
from typing import NamedTuple, NoReturn

from cis2gtfs.base.days import today_in_prague
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.workers import in_own_process
from cis2gtfs.compare.realtime.files import Realtime, write_files
from cis2gtfs.errors import ConversionError

# A comparison that failed is tried again after this long, even if neither feed has changed.
_RETRY_SECONDS = 300


class FeedPaths(NamedTuple):
    old: Path
    new: Path
    # The feed that was handed over before the old one.
    previous: Path | None


def watch(
    feeds: FeedPaths,
    files: Mapping[str, Path],
    today: date | None,
    seconds: float,
    tell: Callable[[Text, bool], None],
) -> NoReturn:
    """Write the files every so many seconds, until interrupted.

    `tell` gets what the user should know, and whether it is a warning. A fault is told once.
    """
    content: Realtime | None = None
    seen: object = None
    retry_at: float | None = None
    faults: dict[str, Text] = {}

    def failed(step: str, error: Exception) -> None:
        if faults.get(step) != (fault := text_of(error)):
            faults[step] = fault
            tell(Text("{fault} The last good content is kept meanwhile.", fault=fault), True)

    while True:
        started, state = time.monotonic(), [_state(feed) for feed in feeds if feed]
        new_day = content and not today and not content.is_of_today()
        if state != seen or (started >= retry_at if retry_at else new_day):
            seen = state
            try:
                # The process ends with the comparison, so this one's memory cannot grow.
                content, retry_at = in_own_process(_compare, feeds, today, list(files)), None
                faults.pop("compare", None)
                tell(
                    Text("The feeds were compared for the week from {day}.", day=content.today),
                    False,
                )
                for warning in content.warnings:
                    tell(warning, True)
            except (ConversionError, MemoryError) as error:
                retry_at = started + _RETRY_SECONDS
                failed("compare", error)
        try:
            if content:
                write_files(content, files, now=True)
                faults.pop("write", None)
        except ConversionError as error:
            failed("write", error)
        time.sleep(max(started + seconds - time.monotonic(), 0))


def _state(feed: Path) -> object:
    """Something that changes whenever the feed does, be it a zip, an output folder or tables."""
    try:
        files = [feed / "gtfs.zip", *sorted(feed.glob("*.txt"))] if feed.is_dir() else [feed]
        found = [(file, file.stat()) for file in files if os.path.exists(file)]
    except OSError:
        return None
    return [(file, s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for file, s in found]


def _compare(paths: FeedPaths, today: date | None, kinds: list[str]) -> Realtime:
    from cis2gtfs.compare.diff.comparison import Comparison
    from cis2gtfs.compare.reading.feed import read_feed
    from cis2gtfs.compare.realtime.entities import realtime

    old, new = read_feed(paths.old), read_feed(paths.new)
    content = realtime(Comparison(old, new), today or today_in_prague(), kinds, paths.previous)
    return content._replace(warnings=old.warnings + new.warnings + content.warnings)
