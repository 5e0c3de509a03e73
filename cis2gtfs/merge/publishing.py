"""A merged feed is valid, or it is not published. An error that an input had is that feed's."""

import tempfile
from collections import Counter
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.checks import Check, Notice
from cis2gtfs.base.days import count_per_day
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.staging import staged_for
from cis2gtfs.base.workers import Pool, usable_cores
from cis2gtfs.errors import ConversionError
from cis2gtfs.gtfs.validate import READ_BACK, check_read_back, check_rules
from cis2gtfs.merge.feeds import Merged
from cis2gtfs.merge.references import together
from cis2gtfs.merge.text_feed import write_text_feed
from cis2gtfs.merge.trips import days_of_services


class Published(NamedTuple):
    checks: list[Check]
    # For each input, ours first, the errors that it has by itself.
    errors: list[list[Notice]]


def publish(merged: Merged, output: Path, progress: Progress) -> Published:
    # gtfs-guru opens a zip only under that ending.
    with (
        staged_for(output, ".zip") as staged,
        Pool(min(usable_cores(), 2), one_task_each=True) as pool,
    ):
        progress("Writing", 0, 0)
        write_text_feed(merged.tables, merged.files, staged)
        progress("Validating", 0, 0)
        rules = pool.submit(check_rules, staged, merged.covered.first)
        services = merged.tables["trips"]["service_id"]
        days = days_of_services(merged.tables, services)
        counts = count_per_day(days[key] & merged.covered for key in services if key in days)
        expected = {day: counts.get(day, 0) for day in merged.covered}
        read_back = pool.submit(_read_back, staged, expected)
        checks = [rules.result(), read_back.result()]
        errors = (
            _errors_of_inputs(merged, pool) if checks[0].errors else [[] for _ in merged.inputs]
        )
        if any(errors) and checks[1].errors:
            checks[1] = Check("gtfs", READ_BACK, "an input has errors")
        _refuse_new_errors(checks, errors, output)
    return Published(checks, errors)


def _read_back(path: Path, expected: dict[date, int]) -> Check:
    try:
        return check_read_back(path, expected, other_days=False)
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        return Check("gtfs", READ_BACK, f"gtfs-kit cannot read a value: {str(error)[:200]}")


def _errors_of_inputs(merged: Merged, pool: Pool) -> list[list[Notice]]:
    """Each input gets the columns of the merged feed, so that one fault gives one code in both."""
    columns = {name: rows.clear() for name, rows in merged.tables.items()}
    with tempfile.TemporaryDirectory() as folder:
        found = []
        for feed in merged.inputs:
            write_text_feed(
                together(columns, feed.tables), feed.files, path := Path(folder) / "feed.zip"
            )
            found.append(pool.submit(check_rules, path, merged.covered.first).result().errors)
        return found


def _refuse_new_errors(
    checks: Sequence[Check], known: Sequence[list[Notice]], output: Path
) -> None:
    counts: Counter[str] = Counter()
    for notice in (notice for notices in known for notice in notices):
        counts[notice.code] += notice.count
    for check in checks:
        for notice in check.errors:
            if notice.count > counts[notice.code]:
                raise ConversionError(
                    f"{output} is not published, as it would be invalid ({check.name}): "
                    f"{notice.code}, {notice.examples[0]}. No input has this error by itself. "
                    "Merge fewer feeds to find its cause, or report it as a fault of cis2gtfs."
                )
