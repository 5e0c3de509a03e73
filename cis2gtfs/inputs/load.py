"""The messages and their reference data. `convert` and `explain` both start here."""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.language import Text
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.years import year_of
from cis2gtfs.czptt.messages import Made, Messages
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.download_folder import (
    CACHE,
    LISTING,
    STATE,
    Download,
    read_downloads,
    without_fetch,
)
from cis2gtfs.inputs.job import Job
from cis2gtfs.inputs.provenance import ReferenceFile, reference_files
from cis2gtfs.reference.geojson import not_a_network
from cis2gtfs.reference.load import load_reference
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.register import Register
from cis2gtfs.reference.schema import schema_file
from cis2gtfs.store import Request, Selection, read_messages


class InputSummary(NamedTuple):
    """What the guards and the report need to know of the inputs, once the messages are gone."""

    findings: Findings
    timetables: int = 0
    cancellations: int = 0
    # The day of the newest message that is not dated after today.
    newest: date | None = None
    downloads: Sequence[Download] = ()
    reference: Sequence[ReferenceFile] = ()


class Inputs(NamedTuple):
    messages: Messages
    mappings: Mappings
    register: Register
    # The time of the newest message whose date can be believed.
    as_of: datetime
    summary: InputSummary


def load(job: Job, progress: Progress, select: Selection | None = None) -> Inputs:
    """Read all that a run needs. The reference data comes first, so a wrong file fails at once."""
    findings, settings = Findings(), job.settings
    if settings.netex_schema and settings.format != "gtfs":
        schema_file(Path(settings.netex_schema))
    if settings.rail_network and job.network and not job.network.is_file():
        raise not_a_network(job.network, Text("there is no such file"))
    own_files = STATE, LISTING, CACHE
    request = Request(job.inputs, job.ignored, own_files, job.workers, job.cache, settings.tracks)
    with without_fetch(job.inputs):
        downloads = read_downloads(job.inputs, findings)
        reference = load_reference(settings, findings)
        messages = read_messages(request, findings, progress, select)
    believed = [made for made in messages.made if not _dated_ahead(made, job.today, findings)]
    as_of = max((made.time for made in believed), default=datetime(job.today.year, 1, 1))
    days = (made.time.date() for made in believed)
    summary = InputSummary(
        findings,
        messages.path_count,
        messages.cancellation_count,
        max((day for day in days if day <= job.today), default=None),
        downloads,
        reference_files(settings, job.network),
    )
    return Inputs(messages, reference.mappings, reference.register, as_of, summary)


def _dated_ahead(made: Made, today: date, findings: Findings) -> bool:
    """Report a message that claims to be made months after its timetable year, or years from
    now."""
    year = min(year_of(made.path_id) or made.time.year, today.year + 2)
    if ahead := made.time.date() > date(year + 1, 3, 1):
        detail = Text("{id} is dated {day}", id=made.path_id, day=made.time.date())
        findings.add(Code.MESSAGE_DATED_AHEAD, detail, made.file)
    return ahead


def refuse_if_empty(job: Job, summary: InputSummary) -> None:
    if summary.timetables:
        return
    where = ", ".join(map(str, job.inputs[:3])) + (", …" if job.inputs[3:] else "")
    if skipped := summary.findings.examples.get(Code.MESSAGE_SKIPPED.name):
        raise ConversionError(
            Text(
                "{inputs}: no timetable could be read. {file}: {cause}. Get the file again.",
                inputs=where,
                file=skipped[0].file,
                cause=skipped[0].detail,
            )
        )
    raise ConversionError(
        Text(
            "{inputs}: {cause}. Give the annual archive too, such as JR2026.zip. `cis2gtfs fetch` "
            "downloads it.",
            inputs=where,
            cause=Text("only cancellations found")
            if summary.cancellations
            else Text("no CZPTT message found"),
        )
    )
