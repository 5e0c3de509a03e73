"""What changed since the feed that stands in the output folder."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from cis2gtfs.base.collector import without_collector
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.errors import ConversionError, out_of_memory
from cis2gtfs.findings import EXAMPLES_KEPT

# The report counts every train, but lists only so many.
_GROUPS_WITH_ENTRIES, _ENTRIES_OF_A_GROUP = 100, 100


def not_compared(cause: Text) -> dict[str, Any]:
    return {"compared": False, "skipped_because": cause.cleaned()}


def changes_since(old: Path, new: Path, today: date) -> dict[str, Any]:
    """Neither a fault of the old feed nor a lack of memory here holds back the new one."""
    try:
        from cis2gtfs.compare.diff.comparison import Comparison
        from cis2gtfs.compare.diff.summary import summary
        from cis2gtfs.compare.reading.feed import read_feed

        with without_collector():
            # The work folder's name differs from run to run, and must not reach the report.
            comparison = Comparison(read_feed(old), replace(read_feed(new), path=Path(new.name)))
            told = summary(comparison, comparison.days, today)
    except ConversionError as error:
        return not_compared(text_of(error))
    except MemoryError:
        return not_compared(out_of_memory())
    del told["trains"][EXAMPLES_KEPT:]
    for index, group in enumerate(told["groups"]):
        del group["entries"][_ENTRIES_OF_A_GROUP if index < _GROUPS_WITH_ENTRIES else 0 :]
    return {"compared": True, "skipped_because": None} | told
