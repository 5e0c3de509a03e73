"""The inputs and their reference data, read and resolved. `convert` and `explain` start here."""

from collections.abc import Collection
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Workers
from cis2gtfs.czptt.reader import read_messages
from cis2gtfs.czptt.sources import list_sources
from cis2gtfs.errors import ConversionError, reason
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs import download_folder as folder
from cis2gtfs.reference.load import load_reference
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.register import Register
from cis2gtfs.reference.schema import schema_file
from cis2gtfs.report.conversion import Record
from cis2gtfs.timetable.changes import Schedule, apply_changes


class Loaded(NamedTuple):
    schedules: list[Schedule]
    mappings: Mappings
    register: Register
    as_of: datetime


def load(record: Record, ignored: Collection[Path], workers: Workers, progress: Progress) -> Loaded:
    """Also completes the record's settings with the reference data found among the inputs."""
    findings = record.findings
    progress("Listing", 0, 0)
    try:
        references = folder.reference_folders(record.inputs)
        record.settings = folder.with_reference(record.settings, references)
        folder.check_downloads(record.inputs, findings)
    except OSError as error:
        raise ConversionError(
            f"{error.filename}: {reason(error)}. Check its permissions."
        ) from None
    if record.settings.netex_schema and record.settings.format != "gtfs":
        schema_file(Path(record.settings.netex_schema))
    sources = list_sources(record.inputs, [*ignored, *references], folder.STATE)
    reference = load_reference(record.settings, findings)
    messages = read_messages(sources, record.settings.tracks, workers, findings, progress)
    record.ledger.timetables = len(messages.paths)
    record.ledger.cancellations = len(messages.cancellations)
    if not messages.paths:
        raise _nothing_usable(record, findings)
    progress("Applying changes", 0, 0)
    schedules = apply_changes(messages, findings)
    as_of = messages.newest
    # The annual archive is made weeks before its first day, when last year's lines are in force.
    start = min((path.days.first for path in messages.paths if path.days), default=as_of.date())
    mappings = reference.mappings(max(as_of.date(), start), findings)
    return Loaded(schedules, mappings, reference.register, as_of)


def _nothing_usable(record: Record, findings: Findings) -> ConversionError:
    where = ", ".join(map(str, record.inputs[:3])) + (", …" if record.inputs[3:] else "")
    if skipped := findings.examples.get(Code.MESSAGE_SKIPPED.name):
        cause = f"no timetable could be read. {skipped[0].file}: {skipped[0].detail}"
        return ConversionError(f"{where}: {cause}. Get the file again.")
    cause = "only cancellations found" if record.ledger.cancellations else "no CZPTT message found"
    return ConversionError(
        f"{where}: {cause}. Give the annual archive too, such as JR2026.zip; "
        "`cis2gtfs fetch` downloads it."
    )
