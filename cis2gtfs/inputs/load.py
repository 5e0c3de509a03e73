"""The messages and their reference data. `convert` and `explain` both start here."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.language import Text
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.years import is_dated_ahead, year_in_force
from cis2gtfs.czptt.messages import Messages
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
from cis2gtfs.inputs.provenance import ReferenceFile, reference_files, report_failed_downloads
from cis2gtfs.reference import bundled
from cis2gtfs.reference.geojson import not_a_network
from cis2gtfs.reference.load import load_reference
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.register import Register
from cis2gtfs.reference.schema import schema_file
from cis2gtfs.store import Request, read_messages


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


def load(job: Job, progress: Progress) -> Inputs:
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
        report_failed_downloads(job.inputs, job.today, findings)
        reference = load_reference(settings, findings)
        messages = read_messages(request, findings, progress)
    year = max((path.year for path in messages.paths), default=0)
    if year > bundled.LAST_YEAR and not settings.codelists:
        detail = Text(
            "the input is for {year}, and the tables for {last}", year=year, last=bundled.LAST_YEAR
        )
        findings.add(Code.BUNDLED_TABLES_OLD, detail)
    believed = set(_believed_times(messages, job.today, findings))
    as_of = max(believed, default=datetime(job.today.year, 1, 1))
    days = (time.date() for time in believed)
    summary = InputSummary(
        findings,
        len(messages.paths),
        len(messages.cancellations),
        max((day for day in days if day <= job.today), default=None),
        downloads,
        reference_files(settings, job.network),
    )
    return Inputs(messages, reference.mappings, reference.register, as_of, summary)


def _believed_times(messages: Messages, today: date, findings: Findings) -> Iterator[datetime]:
    """Report each message that is dated months after its timetable year, or years from now."""
    latest = datetime(today.year + 3, 3, 2)
    paths = ((path.id, path.created, path.file) for path in messages.paths)
    cancellations = (
        (message.path_id, message.created, message.file) for message in messages.cancellations
    )
    for path_id, made, file in chain(paths, cancellations):
        if made is None:
            continue
        if made >= latest or is_dated_ahead(made, path_id):
            detail = Text("{id} is dated {day}", id=path_id, day=made.date())
            findings.add(Code.MESSAGE_DATED_AHEAD, detail, file)
        else:
            yield made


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
            "{inputs}: {cause}. Give the annual archive too, such as {archive}. `cis2gtfs fetch` "
            "downloads it.",
            inputs=where,
            archive=f"JR{year_in_force(job.today)}.zip",
            cause=Text("only cancellations found")
            if summary.cancellations
            else Text("no CZPTT message found"),
        )
    )
