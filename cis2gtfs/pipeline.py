"""The stages of a conversion, in order."""

from collections.abc import Sequence
from pathlib import Path

from cis2gtfs.base.collector import without_collector
from cis2gtfs.base.days import today_in_prague
from cis2gtfs.base.language import text_of
from cis2gtfs.base.progress import Stages
from cis2gtfs.base.staging import unwritable, work_folder
from cis2gtfs.errors import ConversionError, SettingsError, out_of_memory
from cis2gtfs.inputs.job import Job, resolve
from cis2gtfs.inputs.load import load, refuse_if_empty
from cis2gtfs.publish.guards import judge
from cis2gtfs.publish.move import discard_feeds, move_into_place
from cis2gtfs.publish.previous import read_previous
from cis2gtfs.publish.strict import refuse_if_strict
from cis2gtfs.publish.write import refuse_if_invalid, side_pool, write_and_check
from cis2gtfs.report.conversion import Conversion
from cis2gtfs.report.facts import Json
from cis2gtfs.report.write import write_report
from cis2gtfs.settings import Settings
from cis2gtfs.timetable.build import build
from cis2gtfs.track.shapes import draw


def run(inputs: Sequence[Path], settings: Settings, output: Path, stages: Stages) -> Json:
    """Convert the inputs and return the report.

    A failed conversion also returns one. Only a wrong setting, or a failure to write the report,
    raises an error.
    """
    done = Conversion(inputs, settings, settings.today or today_in_prague())
    try:
        with work_folder(output) as work, without_collector():
            try:
                _make_feeds(
                    resolve(inputs, settings, done.today, output), done, work, output, stages
                )
                return stages.run("Publishing", _publish, done, work, output)
            except SettingsError:
                raise
            except ConversionError as refusal:
                done.error = text_of(refusal)
            except OSError as fault:
                done.error = text_of(unwritable(output, fault))
            except MemoryError:
                done.error = out_of_memory()
            discard_feeds(work)
            return _publish(done, work, output)
    except OSError as error:
        raise unwritable(output, error) from None


def _make_feeds(job: Job, done: Conversion, work: Path, output: Path, stages: Stages) -> None:
    """Run the stages up to valid feeds in the work folder. `done` keeps their results for the
    report."""
    progress, done.settings = stages.progress, job.settings
    inputs = stages.run("Listing", load, job, progress)
    done.read = read = inputs.summary
    refuse_if_empty(job, read)
    with side_pool(job) as pool:
        previous = pool.submit(read_previous, output, job.settings.format)
        done.built = built = stages.run("Building the timetable", build, inputs, job)
        del inputs  # The messages make room for the writers.
        if built.timetable is None:
            raise ConversionError(built.refusal)
        done.guards = judge(built.timetable, built.years, built.days, read, previous.result(), job)
        refuse_if_strict(job, done.findings, built.path_counts)
        about_places = built.placement.running_times, built.placement.names
        done.drawn = drawn = stages.run("Drawing", draw, built.timetable, *about_places, job)
        done.written = stages.run(
            "Writing", write_and_check, drawn.timetable, work, output, job, pool, progress
        )
    refuse_if_invalid(done.written)


def _publish(done: Conversion, work: Path, output: Path) -> Json:
    report, files, outdated = write_report(done, work, output)
    move_into_place([*(feed["file"] for feed in report["feeds"]), *files], outdated, work, output)
    return report
