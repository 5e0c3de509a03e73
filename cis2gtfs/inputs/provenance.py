"""The reference data that a run used, and how old it is."""

import re
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.days import parse_date
from cis2gtfs.inputs.download_folder import EDITION, REGISTER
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
    with suppress(OSError, ValueError):
        files = path.iterdir() if path.is_dir() else [path]
        return date.fromtimestamp(max(file.stat().st_mtime for file in files))
    return None
