"""The messages and their reference data. `convert` and `explain` start here."""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Workers
from cis2gtfs.czptt.messages import Messages
from cis2gtfs.czptt.reader import read_messages
from cis2gtfs.czptt.sources import list_sources
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.download_folder import LISTING, STATE, Download, read_downloads
from cis2gtfs.inputs.job import Job
from cis2gtfs.inputs.provenance import ReferenceFile, reference_files
from cis2gtfs.reference.geojson import not_a_network
from cis2gtfs.reference.load import load_reference
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.register import Register
from cis2gtfs.reference.schema import schema_file


class Receipt(NamedTuple):
    """What the report keeps of an intake."""

    findings: Findings
    timetables: int = 0
    cancellations: int = 0
    # The day of the newest message that is not dated after today.
    newest: date | None = None
    downloads: Sequence[Download] = ()
    reference: Sequence[ReferenceFile] = ()


class Intake(NamedTuple):
    messages: Messages
    mappings: Mappings
    register: Register
    as_of: datetime
    receipt: Receipt


def load(job: Job, progress: Progress) -> Intake:
    findings, settings = Findings(), job.settings
    progress("Listing", 0, 0)
    if settings.netex_schema and settings.format != "gtfs":
        schema_file(Path(settings.netex_schema))
    if settings.rail_network and job.network and not job.network.is_file():
        raise not_a_network(job.network, "no such file")
    sources = list_sources(job.inputs, job.ignored, (STATE, LISTING))
    downloads = read_downloads(job.inputs, findings)
    reference = load_reference(settings, findings)
    with Workers(job.processes) as workers:
        messages = read_messages(sources, settings.tracks, workers, findings, progress)
    as_of = messages.newest
    # The annual archive is made weeks before its first day, when last year's lines are in force.
    start = min((path.days.first for path in messages.paths if path.days), default=as_of.date())
    mappings = reference.mappings(max(as_of.date(), start))
    made = {path.created.date() for path in messages.paths}
    made |= {change.created.date() for change in messages.cancellations if change.created}
    newest = max((day for day in made if day <= job.today), default=None)
    counts = len(messages.paths), len(messages.cancellations)
    receipt = Receipt(findings, *counts, newest, downloads, reference_files(settings, job.network))
    return Intake(messages, mappings, reference.register, as_of, receipt)


def refuse_if_empty(job: Job, receipt: Receipt) -> None:
    if receipt.timetables:
        return
    where = ", ".join(map(str, job.inputs[:3])) + (", …" if job.inputs[3:] else "")
    if skipped := receipt.findings.examples.get(Code.MESSAGE_SKIPPED.name):
        cause = f"no timetable could be read. {skipped[0].file}: {skipped[0].detail}"
        raise ConversionError(f"{where}: {cause}. Get the file again.")
    cause = "only cancellations found" if receipt.cancellations else "no CZPTT message found"
    raise ConversionError(
        f"{where}: {cause}. Give the annual archive too, such as JR2026.zip; "
        "`cis2gtfs fetch` downloads it."
    )
