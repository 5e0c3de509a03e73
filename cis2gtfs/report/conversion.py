"""What the stages of one conversion returned. The report is made from it, even after a failure."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from cis2gtfs.base.language import Text
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.load import InputSummary
from cis2gtfs.publish.guards import GuardResult
from cis2gtfs.publish.write import Written
from cis2gtfs.report.terms import check_licence
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.build import Built
from cis2gtfs.track.shapes import Drawn


@dataclass
class Conversion:
    inputs: Sequence[Path]
    # Once the inputs are resolved, these include the reference data that was found among them.
    settings: Settings
    today: date
    # Each of these is None until its stage has run.
    read: InputSummary | None = None
    built: Built | None = None
    guards: GuardResult | None = None
    drawn: Drawn | None = None
    written: Written | None = None
    # Why nothing was published, or None if the feeds were.
    error: Text | None = None

    @property
    def findings(self) -> Findings:
        results = self.read, self.built, self.guards, self.drawn, self.written
        findings = sum((result.findings for result in results if result), Findings())
        if self.drawn:
            findings += check_licence(self.drawn.timetable.credits, self.settings)
        if self.error:
            findings.add(Code.CONVERSION_FAILED, self.error)
        return findings
