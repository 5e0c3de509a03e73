"""Writes the feeds into the work folder and checks them there."""

from concurrent.futures import Future
from pathlib import Path
from typing import Any, NamedTuple

from cis2gtfs.base.checks import Check
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Pool, WorkerDied
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Findings
from cis2gtfs.gtfs import validate as gtfs
from cis2gtfs.gtfs.write import write_gtfs
from cis2gtfs.inputs.job import Job
from cis2gtfs.model import Timetable
from cis2gtfs.netex import validate as netex
from cis2gtfs.netex.checks import OWN_CHECKS
from cis2gtfs.netex.write import write_netex
from cis2gtfs.publish.changes import changes_since, not_compared
from cis2gtfs.reference.schema import schema_file

GTFS, NETEX = "gtfs.zip", "netex.zip"
FILES = {"gtfs": (GTFS,), "netex": (NETEX,), "all": (GTFS, NETEX)}
_CHECKS = {GTFS: (gtfs.RULES, gtfs.READ_BACK), NETEX: (OWN_CHECKS, netex.SCHEMA)}


class Written(NamedTuple):
    # By file name.
    sizes: dict[str, int]
    checks: list[Check]
    # What changed since the last feed. None if there was none.
    changes: dict[str, Any] | None
    findings: Findings


def side_pool(job: Job) -> Pool:
    """The workers that read and check GTFS feeds. They leave a core to the NeTEx writer."""
    return Pool(max(job.workers - (NETEX in FILES[job.settings.format]), 0), one_task_each=True)


def write_and_check(
    timetable: Timetable, work: Path, output: Path, job: Job, workers: Pool, progress: Progress
) -> Written:
    """Workers check and compare the GTFS feed while the NeTEx feed is written."""
    findings, settings, names = Findings(), job.settings, FILES[job.settings.format]
    checks: list[Check] = []
    pending: list[Future[Check]] = []
    compared, changes = None, None
    if GTFS in names:
        progress("Writing GTFS", 0, 0)
        expected = write_gtfs(timetable, work / GTFS, settings, findings)
        # The comparison needs the most memory, so it goes first, before NeTEx has workers too.
        if (output / GTFS).is_file():
            compared = workers.submit(changes_since, output / GTFS, work / GTFS, job.today)
        if settings.validate:
            progress("Validating GTFS", 0, 0)
            pending.append(workers.submit(gtfs.check_rules, work / GTFS, min(expected)))
            pending.append(workers.submit(gtfs.check_read_back, work / GTFS, expected))
    if NETEX in names:
        write_netex(timetable, work / NETEX, progress)
        if settings.validate:
            schema = schema_file(Path(settings.netex_schema)) if settings.netex_schema else None
            checks = netex.validate_netex(work / NETEX, schema, job.workers, progress)
    checks[:0] = [future.result() for future in pending]
    if compared:
        try:
            changes = compared.result()
        except WorkerDied as error:  # That is no fault of the new feed.
            changes = not_compared(text_of(error))
    elif any((output / name).is_file() for name in FILES["all"]):
        changes = not_compared(Text("Only one {gtfs} can be compared with another.", gtfs=GTFS))
    if not settings.validate:
        checks = [Check(Path(n).stem, c, "--no-validate") for n in names for c in _CHECKS[n]]
    sizes = {name: (work / name).stat().st_size for name in names}
    return Written(sizes, checks, changes, findings)


def refuse_if_invalid(written: Written) -> None:
    for check in written.checks:
        if check.errors:
            first = check.errors[0]
            raise ConversionError(
                Text(
                    "{format}.zip is invalid ({name}): {code}, {example}. Check your mappings and "
                    "station files. If they are not the cause, report this as a fault of "
                    "cis2gtfs.",
                    format=check.format,
                    name=check.name,
                    code=first.code,
                    example=first.examples[0],
                )
            )
