"""What --strict refuses: findings that concern this feed, and that --allow does not let pass."""

import re

from cis2gtfs.base.days import Days
from cis2gtfs.base.years import days_of, year_of
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Case, Code, Findings
from cis2gtfs.inputs.job import Job
from cis2gtfs.timetable.ledger import Ledger

# The timetable year in the name of a change, of an annual archive or of the folder of either.
_YEAR = re.compile(
    r"PA_[^/]*_(20\d\d)(?:_\d{8})?\.xml[^/]*$|(?:JR|GVD)(20\d\d)[^/]*\.zip|/(20\d\d)/\d{4}-\d\d/[^/]*$"
)


def refuse_if_strict(job: Job, findings: Findings, ledger: Ledger) -> None:
    if not job.settings.strict:
        return
    cases: dict[Code, set[object]] = {}
    for case in findings.cases:
        days = _days(case)
        if case.path_id not in ledger.unwanted and (days is None or job.window.cut(days)):
            cases.setdefault(case.code, set()).add(case.key)
    allowed = dict(entry.partition("=")[::2] for entry in job.settings.allow)
    refused = {
        code.slug: len(cases[code])
        for code in Code
        if code in cases and (most := allowed.get(code.slug, "0")) and len(cases[code]) > int(most)
    }
    if refused:
        listed = ", ".join(f"{code} ({count:,})" for code, count in refused.items())
        flags = " ".join(f"--allow {code}={count}" for code, count in refused.items())
        raise ConversionError(
            f"--strict refuses to publish because of {listed}. The report gives the remedies. "
            f"To publish all the same, add {flags}"
        )


def _days(case: Case) -> Days | None:
    """Of a file that cannot be read, only the name tells anything."""
    unread = case.code in (Code.MESSAGE_SKIPPED, Code.ARCHIVE_UNREADABLE)
    if (
        unread
        and (named := _YEAR.search(case.file))
        and (year := year_of("".join(named.groups(""))))
    ):
        # A night train from abroad may leave on the eve of its year.
        return days_of(year) | days_of(year).shifted(-1)
    return case.days
