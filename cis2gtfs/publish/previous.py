"""The trips per day of what stands in the output folder, from whichever file can tell."""

import json
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.language import Text, text_of
from cis2gtfs.errors import ARCHIVE_ERRORS, BadFeed, ConversionError, reason
from cis2gtfs.findings import Code, Findings
from cis2gtfs.publish.write import FILES, GTFS

REPORT = "report.json"


class Previous(NamedTuple):
    # Empty if there is nothing to compare with.
    trips: Mapping[date, int]
    file: Path | None
    findings: Findings


def read_previous(output: Path, format: str) -> Previous:
    findings = Findings()
    present = [
        name for name in dict.fromkeys(FILES[format] + FILES["all"]) if (output / name).is_file()
    ]
    for name in (name for name in present if name not in FILES[format]):
        findings.add(
            Code.PREVIOUS_FEED_IGNORED, Text("left from an earlier run"), str(output / name)
        )
    for name in present:
        try:
            if trips := _trips_per_day(output / name):
                return Previous(trips, output / name, findings)
            fault = Text("it has no trip")
        except BadFeed as error:
            fault = error.cause
        except ConversionError as error:
            fault = text_of(error)
        except ARCHIVE_ERRORS as error:
            fault = reason(error)
        findings.add(
            Code.PREVIOUS_FEED_IGNORED,
            Text("unreadable ({fault})", fault=fault),
            str(output / name),
        )
    # Whoever deletes the feeds means to start afresh.
    return Previous(reported_trips(output) if present else {}, output / REPORT, findings)


def _trips_per_day(feed: Path) -> dict[date, int]:
    if feed.name == GTFS:
        from cis2gtfs.compare.reading.services import trips_per_day
    else:
        from cis2gtfs.netex.services import trips_per_day
    return trips_per_day(feed)


def reported_trips(output: Path) -> dict[date, int]:
    """Read the trips per day of the last published feeds from the report beside them."""
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        report = json.loads((output / REPORT).read_bytes())
        trips = report.get("published_trips")
        if trips is None and report["feeds"]:  # Release 0.1.0 counted vehicles, which are fewer.
            trips = {day["date"]: day["trains"] + day["buses"] for day in report["days"]}
        return {date.fromisoformat(day): int(count) for day, count in trips.items()}
    return {}
