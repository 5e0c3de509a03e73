"""What changed since the feed that stands in the output folder."""

from datetime import date
from pathlib import Path
from typing import Any

from cis2gtfs.base.collector import without_collector
from cis2gtfs.base.text import clean
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import EXAMPLES_KEPT


def not_compared(cause: str) -> dict[str, Any]:
    return {"compared": False, "skipped_because": clean(cause)}


def changes_since(old: Path, new: Path, today: date) -> dict[str, Any]:
    """A fault of the old feed never holds back the new one."""
    from cis2gtfs.compare.summary import of_files

    try:
        with without_collector():
            told = of_files(old, new, today, EXAMPLES_KEPT)
    except ConversionError as error:
        return not_compared(str(error).replace(str(new), "the new feed"))
    return {"compared": True, "skipped_because": None} | told
