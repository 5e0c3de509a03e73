"""The end of every run: the feeds, if they are fit, and the report go into the output folder."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

from cis2gtfs.base.staging import put_all_in_place, unwritable
from cis2gtfs.errors import ConversionError, SettingsError
from cis2gtfs.publish.write import FILES
from cis2gtfs.report.conversion import Conversion, Returned
from cis2gtfs.report.facts import Json
from cis2gtfs.report.unplaced import free_name
from cis2gtfs.report.write import stage_report


def collect(
    stages: Iterable[Returned], inputs: Sequence[Path], today: date, output: Path
) -> Conversion:
    """Runs the stages, up to the first that fails."""
    returned, error = [], ""
    try:
        for value in stages:
            returned.append(value)
    except SettingsError:
        raise
    except ConversionError as refusal:
        error = str(refusal)
    except OSError as fault:
        error = str(unwritable(output, fault))
    return Conversion(inputs, today, returned, error)


def publish(conversion: Conversion, work: Path, output: Path) -> Json:
    if not conversion.error:
        try:
            return _publish(conversion, work, output)
        except OSError as fault:
            conversion = conversion._replace(error=str(unwritable(output, fault)))
    for name in FILES["all"]:  # Makes room for the report on a full disk.
        with suppress(OSError):
            (work / name).unlink()
    return _publish(conversion, work, output)


def _publish(conversion: Conversion, work: Path, output: Path) -> Json:
    report, files = stage_report(conversion, work, output)
    put_all_in_place([*(feed["file"] for feed in report["feeds"]), *files], work, output)
    if report["timetable"] and not report["unplaced_stops_file"]:
        with suppress(OSError):
            (output / free_name(output)).unlink()
    return report
