"""Findings that are made once for an itinerary, and are then reported for each of its paths."""

from collections.abc import Iterable

from cis2gtfs.base.language import Text
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings

ItineraryFinding = tuple[Code, Text]

_ONCE_FOR_EACH_CODE = (Code.UNKNOWN_CODE, Code.UNKNOWN_LINE, Code.UNKNOWN_OPERATOR)


def report(deferred: Iterable[ItineraryFinding], path: TrainPath, findings: Findings) -> None:
    for code, detail in deferred:
        if code in _ONCE_FOR_EACH_CODE:
            findings.add_once(code, detail, path.file, path.number)
        else:
            findings.add(code, detail, path.file, path.number)
