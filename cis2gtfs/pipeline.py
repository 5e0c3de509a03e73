"""The stages of a conversion, in order. Each takes values and returns one."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from cis2gtfs.base.collector import without_collector
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.staging import unwritable, work_folder
from cis2gtfs.errors import ConversionError
from cis2gtfs.inputs.cache import message_cache
from cis2gtfs.inputs.job import resolve
from cis2gtfs.inputs.load import load, refuse_if_empty
from cis2gtfs.publish import guards
from cis2gtfs.publish.previous import read_previous
from cis2gtfs.publish.strict import refuse_if_strict
from cis2gtfs.publish.write import prepare_checks, refuse_if_invalid, side_workers, write_and_check
from cis2gtfs.report.conversion import Returned
from cis2gtfs.report.facts import Json
from cis2gtfs.report.publish import collect, publish
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.build import build
from cis2gtfs.track.shapes import draw


def run(inputs: Sequence[Path], settings: Settings, output: Path, progress: Progress) -> Json:
    """Returns the report, after a failure too. Raises only if none can be written."""
    today = settings.today or date.today()

    def stages(work: Path) -> Iterator[Returned]:
        job = resolve(inputs, settings, today, output)
        with side_workers(job) as workers, message_cache(job, workers, progress) as cache:
            intake = load(job, cache, progress)
            receipt = intake.receipt
            yield receipt
            refuse_if_empty(job, receipt)
            previous = workers.submit(read_previous, output, settings.format)
            prepare_checks(output, settings, workers)
            progress("Building the timetable", 0, 0)
            built = build(intake, job)
            yield built
            del intake  # The messages make room for the writers.
            if built.timetable is None:
                raise ConversionError(built.refusal)
            verdict = guards.judge(built.timetable, built.years, receipt, previous.result(), job)
            yield verdict
            findings = receipt.findings + built.findings + verdict.findings
            refuse_if_strict(job, findings, built.ledger)
            drawn = draw(built.timetable, built.running_times, job, progress)
            yield drawn
            written = write_and_check(drawn.timetable, work, output, job, workers, progress)
            yield written
            refuse_if_invalid(written)
        progress("Publishing", 0, 0)

    try:
        with work_folder(output) as work, without_collector():
            return publish(collect(stages(work), inputs, today, output), work, output)
    except OSError as error:
        raise unwritable(output, error) from None
