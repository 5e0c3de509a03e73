"""What the stages of one conversion returned. The report is made from it, even after a failure."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple, TypeVar

from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.load import Receipt
from cis2gtfs.publish.guards import Verdict
from cis2gtfs.publish.write import Written
from cis2gtfs.timetable.build import Built
from cis2gtfs.track.shapes import Drawn

Returned = Receipt | Built | Verdict | Drawn | Written
T = TypeVar("T")


class Conversion(NamedTuple):
    inputs: Sequence[Path]
    today: date
    # Of the stages that ran, in order.
    returned: Sequence[Returned]
    # Why nothing was published; empty if the feeds were.
    error: str

    def of(self, kind: type[T]) -> T | None:
        return next((value for value in self.returned if isinstance(value, kind)), None)

    @property
    def findings(self) -> Findings:
        findings = sum((value.findings for value in self.returned), Findings())
        if self.error:
            findings.add(Code.CONVERSION_FAILED, self.error)
        return findings
