"""What one conversion has found out so far. The report is made from it, even after a failure."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from cis2gtfs.base.checks import Check
from cis2gtfs.findings import Findings
from cis2gtfs.model import Timetable
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.ledger import Ledger


@dataclass
class Record:
    inputs: list[Path]
    settings: Settings
    today: date
    findings: Findings = field(default_factory=Findings)
    ledger: Ledger = field(default_factory=Ledger)
    timetable: Timetable | None = None
    checks: list[Check] = field(default_factory=list)
    # The size of each published feed, by file name.
    feeds: dict[str, int] = field(default_factory=dict)
    error: str = ""
