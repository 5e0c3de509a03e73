"""The messages and their reference data. `convert` and `explain` start here."""

from collections.abc import Callable, Container, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Workers
from cis2gtfs.czptt.messages import Messages
from cis2gtfs.czptt.reader import read_tables
from cis2gtfs.czptt.restoring import Restorer
from cis2gtfs.czptt.sources import Listing, list_sources
from cis2gtfs.czptt.tables import Table, extend, no_tables
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings
from cis2gtfs.inputs.cache import MessageCache
from cis2gtfs.inputs.cache_file import OWN_FILES
from cis2gtfs.inputs.download_folder import CACHE, LISTING, STATE, Download, read_downloads
from cis2gtfs.inputs.job import Job
from cis2gtfs.inputs.provenance import ReferenceFile, reference_files
from cis2gtfs.reference.geojson import not_a_network
from cis2gtfs.reference.load import load_reference
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.reference.register import Register
from cis2gtfs.reference.schema import schema_file

# Gets the table of paths, and may name the only ones that are needed.
Choose = Callable[[Table], Container[str] | None]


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


def load(
    job: Job,
    cache: MessageCache,
    progress: Progress,
    choose: Choose | None = None,
) -> Intake:
    findings, settings = Findings(), job.settings
    progress("Listing", 0, 0)
    if settings.netex_schema and settings.format != "gtfs":
        schema_file(Path(settings.netex_schema))
    if settings.rail_network and job.network and not job.network.is_file():
        raise not_a_network(job.network, "no such file")
    with ThreadPoolExecutor(1) as thread, Workers(job.processes) as workers:
        own_files = {STATE, LISTING, CACHE, *OWN_FILES}
        # Only stopping the workers can end a thread's listing, so without them it is made here.
        submit = thread.submit if workers.jobs > 1 else workers.submit
        listing = submit(list_sources, job.inputs, job.ignored, own_files, workers)
        downloads = read_downloads(job.inputs, findings)
        reference = load_reference(settings, findings)
        messages = _messages(listing, cache, choose, job, workers, findings, progress)
    as_of = datetime.fromisoformat(max(messages.made, default=datetime.min.isoformat()))
    # The annual archive is made weeks before its first day, when last year's lines are in force.
    mappings = reference.mappings(max(as_of.date(), messages.first_day or date.min))
    days = map(date.fromisoformat, {made[:10] for made in messages.made})
    newest = max((day for day in days if day <= job.today), default=None)
    receipt = Receipt(
        findings, *messages.counts, newest, downloads, reference_files(settings, job.network)
    )
    return Intake(messages, mappings, reference.register, as_of, receipt)


def _messages(
    listing: Future[Listing],
    cache: MessageCache,
    choose: Choose | None,
    job: Job,
    workers: Workers,
    findings: Findings,
    progress: Progress,
) -> Messages:
    """The cached ones are restored while the inputs are still being listed."""
    restorer, held, fresh = Restorer(), no_tables(), no_tables()
    # Choosing needs all the paths at once.
    take = partial(extend, held) if choose else restorer.add
    take(stored := cache.read())
    known = set(stored["sources"]["source"])
    del stored
    listed = listing.result()
    for tables in read_tables(listed, known, job.settings.tracks, workers, progress):
        take(tables)
        if job.cache:
            extend(fresh, tables)
    cache.update(fresh, known.difference(listed.names))
    if choose:
        restorer.add(held, choose(held["paths"]))
    return restorer.messages(listed.names, findings, in_full=bool(choose))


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
