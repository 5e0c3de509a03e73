"""The stages of a conversion, in order."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from cis2gtfs.base.days import count_per_day
from cis2gtfs.base.progress import Progress, silent
from cis2gtfs.base.staging import put_in_place, work_folder
from cis2gtfs.base.workers import Workers, usable_cores
from cis2gtfs.errors import ConversionError, SettingsError, reason
from cis2gtfs.findings import Code
from cis2gtfs.inputs.load import load
from cis2gtfs.publish import guards
from cis2gtfs.publish import write as feeds
from cis2gtfs.report.conversion import Record
from cis2gtfs.report.write import publish_report, stage_report
from cis2gtfs.settings import PathLike, Settings, check_names
from cis2gtfs.timetable.build import Builder


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a conversion published."""

    gtfs: Path | None
    netex: Path | None
    # The content of report.json, described in docs/report.md.
    report: dict[str, Any]


def convert(
    inputs: PathLike | Iterable[PathLike],
    output: PathLike,
    settings: Settings | None = None,
    **options: Any,
) -> Result:
    """Convert CZPTT files, archives or folders, and publish the feeds in the folder `output`.

    `options` are fields of `Settings`, and override `settings`. Raises SettingsError for a wrong
    option, and ConversionError when nothing was published; earlier feeds are then untouched.
    """
    check_names(options)
    given = inputs if isinstance(inputs, Iterable) and not isinstance(inputs, str) else [inputs]
    record = new_record(given, replace(settings or Settings(), **options))
    folder = Path(output)
    report = run(record, folder, silent)
    if record.error:
        raise ConversionError(record.error)
    gtfs, netex = (folder / name if name in record.feeds else None for name in feeds.FILES["all"])
    return Result(gtfs=gtfs, netex=netex, report=report)


def new_record(inputs: Iterable[PathLike], settings: Settings) -> Record:
    paths = [Path(path) for path in inputs]
    if not paths:
        raise SettingsError("No input was given. Name a file, an archive or a folder.")
    return Record(paths, settings, settings.today or date.today())


def run(record: Record, output: Path, progress: Progress) -> dict[str, Any]:
    """Returns the report. A failure is left in `record.error`, unless no report can be written."""
    try:
        with work_folder(output) as work, without_collector():
            try:
                _stages(record, work, output, progress)
            except (ConversionError, OSError) as error:
                record.error = str(
                    _unwritable(output, error) if isinstance(error, OSError) else error
                )
                record.findings.add(Code.CONVERSION_FAILED, record.error)
                for name in feeds.FILES["all"]:  # Makes room for the report on a full disk.
                    with suppress(OSError):
                        (work / name).unlink()
            progress("Publishing", 0, 0)
            report = stage_report(record, work, output)
            for name in record.feeds:
                put_in_place(work / name, output / name)
            publish_report(report, work, output)
            return report
    except OSError as error:
        raise _unwritable(output, error) from None


def _stages(record: Record, work: Path, output: Path, progress: Progress) -> None:
    findings, jobs = record.findings, record.settings.jobs or usable_cores()
    with Workers(jobs) as readers:  # Their memory is given back before the rest begins.
        schedules, mappings, register, as_of = load(record, [output], readers, progress)
    settings, names = record.settings, feeds.FILES[record.settings.format]
    previous = [output / name for name in feeds.FILES["all"] if (output / name).is_file()]
    with Workers(jobs) as workers:
        earlier = workers.submit(guards.read_previous, previous[0]) if previous else None
        feeds.prepare_checks(settings, workers)
        progress("Building the timetable", 0, 0)
        builder = Builder(mappings, settings, record.ledger, findings)
        timetable = record.timetable = builder.build(schedules, register, as_of)
        del builder, schedules
        trips = count_per_day(j.days for j in timetable.journeys for _ in j.trips)
        guards.check_end(trips, record.today, settings, findings)
        if earlier:
            guards.check_against_previous(trips, earlier.result(), record.today, settings, findings)
        for stale in (path for path in previous if path.name not in names):
            findings.add(Code.PREVIOUS_FEED_IGNORED, "left from an earlier run", str(stale))
        guards.refuse_if_strict(settings, findings)
        feeds.write_and_check(timetable, work, record, workers, progress)
    record.feeds = {name: (work / name).stat().st_size for name in names}


def _unwritable(output: Path, error: OSError) -> ConversionError:
    cause = "it is not a folder" if isinstance(error, FileExistsError) else reason(error)
    return ConversionError(
        f"{output}: cannot write the output: {cause}. Free some space, or choose another folder."
    )


@contextmanager
def without_collector() -> Iterator[None]:
    """A conversion makes millions of objects and no cycles: collecting would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if not gc.get_freeze_count():  # Marks all as old, which spares a collection at once.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
