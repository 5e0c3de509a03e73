"""The download folder: `fetch` writes it and `convert` reads it.

This is a stored format, described in docs/nightly.md. Every later release must open it.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Self

from cis2gtfs.findings import Code, Findings
from cis2gtfs.reference.schema import FAST_SCHEMA
from cis2gtfs.settings import Settings

FORMAT = 1
REFERENCE = "reference"
REGISTER = "SR70.xlsx"
CODELISTS = "codelists"
SCHEMA = "netex-schema"
STATE = ".download.json"
# The address and date of the register that is here.
EDITION = ".SR70-edition"


@dataclass
class YearState:
    """What is known of one timetable year's download."""

    complete: bool = False
    # For each archive, the headers by which the portal identified the copy that is here.
    archives: dict[str, dict[str, str]] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> Self:
        """A state that cannot be read counts as an unfinished download."""
        try:
            stored = json.loads(path.read_bytes())
            archives = {str(name): dict(marks) for name, marks in stored["archives"].items()}
            return cls(stored["complete"] is True, archives)
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return cls()

    def to_bytes(self) -> bytes:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=2, sort_keys=True).encode()


def reference_folders(inputs: Sequence[Path]) -> list[Path]:
    """The reference/ of each input folder, or of the download folder that an input is part of."""
    found = []
    for path in inputs:
        years = [folder for folder in (path, path.parent) if (folder / STATE).is_file()]
        for root in (path, *(year / ".." for year in years)):
            if (root / REFERENCE).is_dir():
                found.append(root / REFERENCE)
    return found


def with_reference(settings: Settings, folders: Sequence[Path]) -> Settings:
    """The settings with what the folders offer. Whatever the user gave wins."""
    registers, codelists, schema = [], None, None
    for folder in dict.fromkeys(folders):
        # A register that was fetched by hand may be there under another name, or as CSV.
        files = (f for f in folder.iterdir() if f.suffix.lower() in (".xlsx", ".xls", ".csv"))
        visible = (f for f in files if not f.name.startswith((".", "~$")))
        registers += sorted(visible, key=lambda file: (file.name != REGISTER, file.name))
        if any((folder / CODELISTS).glob("*.xml")):
            codelists = folder / CODELISTS
        if (folder / SCHEMA / FAST_SCHEMA).is_file():
            schema = folder / SCHEMA
    return replace(
        settings,
        stations=(*registers, *settings.stations),
        codelists=settings.codelists or codelists,
        netex_schema=settings.netex_schema or schema,
    )


def check_downloads(inputs: Sequence[Path], findings: Findings) -> None:
    states = [s for path in inputs for s in (path / STATE, *sorted(path.glob(f"*/{STATE}")))]
    for state in dict.fromkeys(states):
        if state.is_file() and not YearState.read(state).complete:
            findings.add(Code.DOWNLOAD_INCOMPLETE, "its download did not finish", str(state.parent))
