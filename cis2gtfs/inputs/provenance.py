"""The reference data that a conversion used, and how old it is."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.days import parse_date
from cis2gtfs.base.language import Text, plural
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.download_folder import (
    CODELISTS,
    EDITION,
    FAILED,
    NETWORK,
    REGISTER,
    SCHEMA,
    reference_folders,
)
from cis2gtfs.settings import Settings


class ReferenceFile(NamedTuple):
    kind: str
    path: Path
    # Its day of issue if that is known, or else of its last change.
    day: date | None


def reference_files(settings: Settings, network: Path | None) -> list[ReferenceFile]:
    given = [("stations", file) for file in settings.stations]
    others = {
        "codelists": settings.codelists,
        "mappings": settings.mappings,
        "rail_network": network,
        "netex_schema": settings.netex_schema if settings.format != "gtfs" else None,
    }
    given += [(kind, file) for kind, file in others.items() if file]
    return [ReferenceFile(kind, Path(file), _day(Path(file))) for kind, file in given]


def _day(path: Path) -> date | None:
    with suppress(OSError, ValueError):
        said = path.with_name(EDITION).read_text("utf-8") if path.name == REGISTER else path.name
        if issued := re.findall(r"\d\d?\. ?\d\d?\. ?\d{4}|\d{4}-\d\d-\d\d", said):
            return parse_date(issued[-1])
    return max(_days_changed(path), default=None)


def report_failed_downloads(inputs: Sequence[Path], today: date, findings: Findings) -> None:
    """Report the reference data whose last download failed, with the age of the copy."""
    for folder in dict.fromkeys(reference_folders(inputs)):
        with suppress(OSError, ValueError, TypeError):
            failed = json.loads((folder / FAILED).read_bytes())
            for name in (name for name in (REGISTER, CODELISTS, SCHEMA, NETWORK) if name in failed):
                detail = Text(
                    "its download failed on {day}, and {copy}",
                    day=date.fromisoformat(failed[name]),
                    copy=_age(folder / name, today),
                )
                findings.add(Code.REFERENCE_DOWNLOAD_FAILED, detail, str(folder / name))


def _age(path: Path, today: date) -> Text:
    if not (changed := _days_changed(path)):
        return Text("there is no copy")
    return plural(
        "the copy of {day} is {n:,} day old",
        "the copy of {day} is {n:,} days old",
        max((today - min(changed)).days, 0),
        day=min(changed),
    )


def _days_changed(path: Path) -> list[date]:
    """The day of the last change of a file, or of each file in a folder."""
    with suppress(OSError, ValueError):
        files = path.iterdir() if path.is_dir() else [path]
        return [date.fromtimestamp(file.stat().st_mtime) for file in files]
    return []
