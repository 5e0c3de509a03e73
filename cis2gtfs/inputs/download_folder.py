"""The download folder: `fetch` writes it and `convert` reads it.

This is a stored format, described in docs/nightly.md. Every later release must open it.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, Self

from cis2gtfs.base.language import Text
from cis2gtfs.base.staging import is_being_written
from cis2gtfs.base.years import year_of
from cis2gtfs.errors import changed_meanwhile
from cis2gtfs.findings import Code, Findings
from cis2gtfs.reference.schema import FAST_SCHEMA
from cis2gtfs.settings import Settings

FORMAT = 1
REFERENCE = "reference"
REGISTER = "SR70.xlsx"
CODELISTS = "codelists"
SCHEMA = "netex-schema"
NETWORK = "rail-network.geojson"
# Disposable, and no part of the format.
CACHE = ".cache"
STATE = ".download.json"
# In the folder of a month: what the listing showed of each file.
LISTING = ".listing.json"
# The address and date of the register that is here.
EDITION = ".SR70-edition"
# The reference data whose last download failed. It is there only while there is any.
FAILED = ".failed.json"


@dataclass
class Fault:
    """A change file that could not be downloaded."""

    cause: str
    # The last few days on which it failed.
    days: list[str]
    # If not, the failure may pass, and the download counts as unfinished.
    at_source: bool
    # Whether an earlier edition of it is here.
    outdated: bool


@dataclass
class YearState:
    """What is known of one timetable year's download."""

    complete: bool = False
    # For each archive, the headers by which the portal identified the copy that is here.
    archives: dict[str, dict[str, str]] = field(default_factory=dict)
    # By month and name.
    faults: dict[str, Fault] = field(default_factory=dict)
    # Whether it was complete on a day after its end, so that nothing more can come.
    closed: bool = False

    @classmethod
    def read(cls, path: Path) -> Self:
        """A state that cannot be read counts as an unfinished download."""
        try:
            stored = json.loads(path.read_bytes())
            archives = {str(name): dict(marks) for name, marks in stored["archives"].items()}
            faults = {
                name: Fault(
                    str(f["cause"]),
                    list(map(str, f["days"])),
                    bool(f["at_source"]),
                    bool(f["outdated"]),
                )
                for name, f in stored.get("faults", {}).items()
            }
            return cls(stored["complete"] is True, archives, faults, stored.get("closed") is True)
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


def default_cache(inputs: Sequence[Path]) -> Path | None:
    """Look in the first input that is a download folder, or one year of one."""
    found = (
        p for p in inputs if p.is_dir() and ((p / STATE).is_file() or any(p.glob(f"*/{STATE}")))
    )
    return next((folder / CACHE for folder in found), None)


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


def network_in(folders: Sequence[Path]) -> Path | None:
    """One that the user put there wins over the one that was fetched."""
    files = (f for folder in folders for f in sorted(folder.iterdir()) if f.name[0] != ".")
    found = [f for f in files if f.name.lower().endswith((".geojson", ".geojson.gz"))]
    return min(found, key=lambda file: file.name == NETWORK, default=None)


class Download(NamedTuple):
    """One year's folder among the inputs."""

    folder: Path
    # None if the folder was renamed.
    year: int | None
    complete: bool


def _state_files(inputs: Sequence[Path]) -> list[Path]:
    files = [s for path in inputs for s in (path / STATE, *sorted(path.glob(f"*/{STATE}")))]
    return list(filter(os.path.isfile, dict.fromkeys(files)))


@contextmanager
def without_fetch(inputs: Sequence[Path]) -> Iterator[None]:
    """Refuse if `fetch` is changing an input, or does so meanwhile. It could give half a night's
    changes.

    `fetch` rewrites a year's state before it touches any file of that year.
    """

    def states() -> dict[Path, object]:
        with suppress(OSError):
            return {f.parent: ((s := f.stat()).st_ino, s.st_mtime_ns) for f in _state_files(inputs)}
        return {}

    before = states()
    for year in before:
        if not YearState.read(year / STATE).complete and is_being_written(year.resolve().parent):
            raise changed_meanwhile(year)
    yield
    if changed := dict(before.items() ^ states().items()):
        raise changed_meanwhile(min(changed))


def read_downloads(inputs: Sequence[Path], findings: Findings) -> list[Download]:
    """Reports the files that are broken at the source, and so are not here to be read."""
    downloads = []
    for file in _state_files(inputs):
        state, folder = YearState.read(file), file.parent
        downloads.append(Download(folder, year_of(folder.resolve().name), state.complete))
        for name, fault in sorted(state.faults.items()):
            if fault.at_source and (fault.outdated or not (folder / name).exists()):
                detail = Text("it is broken at the source: {cause}", cause=fault.cause)
                findings.add(Code.MESSAGE_SKIPPED, detail, (folder / name).as_posix())
    return downloads
