"""`cis2gtfs validate`: the checks of a conversion, for any existing feed."""

import zipfile
from datetime import date
from pathlib import Path

from cis2gtfs.base.checks import Check
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import usable_cores
from cis2gtfs.errors import ARCHIVE_ERRORS, BadFeed, ConversionError, reason
from cis2gtfs.gtfs.validate import check_rules
from cis2gtfs.netex.files import documents
from cis2gtfs.netex.validate import validate_netex
from cis2gtfs.reference.schema import schema_file

_GTFS_TABLES = {"agency.txt", "stops.txt", "routes.txt", "trips.txt", "stop_times.txt"}


def inspect(feed: Path, schema: Path | None, day: date | None, progress: Progress) -> list[Check]:
    """The format is told by content. GTFS is judged as of `day`, or else of its first day."""
    if feed.is_dir() and not any(feed.glob("*.txt")):
        # This is the output folder of a conversion.
        found = [feed / name for name in ("gtfs.zip", "netex.zip") if (feed / name).is_file()]
        if not found:
            raise ConversionError(f"{feed}: the folder has no feed. Give a GTFS or NeTEx zip.")
        return [check for file in found for check in inspect(file, schema, day, progress)]
    is_gtfs, is_netex = feed.is_dir(), False
    try:
        if not is_gtfs:
            with zipfile.ZipFile(feed) as archive:
                is_gtfs = any(
                    name.rpartition("/")[2] in _GTFS_TABLES for name in archive.namelist()
                )
                is_netex = bool(documents(archive))
    except ARCHIVE_ERRORS as error:
        raise ConversionError(f"{feed}: {reason(error)}. Give a whole GTFS or NeTEx zip.") from None
    if is_gtfs:
        progress("Validating GTFS", 0, 0)
        return [check_rules(feed, day or _first_day(feed))]
    if not is_netex:
        raise ConversionError(f"{feed}: it has no GTFS table and no XML. Give a GTFS or NeTEx zip.")
    return validate_netex(feed, schema_file(schema) if schema else None, usable_cores(), progress)


def _first_day(feed: Path) -> date | None:
    from cis2gtfs.compare.reading.services import trips_per_day

    try:
        return min(trips_per_day(feed), default=None)
    except BadFeed:
        return None  # The validator names the fault.
