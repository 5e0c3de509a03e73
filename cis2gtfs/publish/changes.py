"""What changed since the feed that stands in the output folder."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cis2gtfs.base.collector import without_collector
from cis2gtfs.base.text import clean
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import EXAMPLES_KEPT

if TYPE_CHECKING:
    from cis2gtfs.compare.feed import Feed

_read_ahead: "dict[Path, Feed]" = {}


def not_compared(cause: str) -> dict[str, Any]:
    return {"compared": False, "skipped_because": clean(cause)}


def read_ahead(old: Path) -> None:
    """For a worker that is to compare it later."""
    from cis2gtfs.compare.feed import read_feed

    with suppress(ConversionError), without_collector():
        _read_ahead[old] = read_feed(old)


def changes_since(old: Path, new: Path, today: date) -> dict[str, Any]:
    """A fault of the old feed never holds back the new one."""
    from cis2gtfs.compare.coverage import common_days
    from cis2gtfs.compare.diff import Comparison
    from cis2gtfs.compare.feed import read_feed
    from cis2gtfs.compare.summary import summary

    try:
        with without_collector():
            feeds = _read_ahead.pop(old, None) or read_feed(old), read_feed(new)
            told = summary(Comparison(*feeds), common_days(*feeds), today, EXAMPLES_KEPT)
    except ConversionError as error:
        return not_compared(str(error).replace(str(new), "the new feed"))
    return {"compared": True, "skipped_because": None} | told
