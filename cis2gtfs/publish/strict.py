"""What --strict refuses: findings that concern this feed, and that --allow does not let pass."""

import re

from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text
from cis2gtfs.base.years import days_of, year_of
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Code, Findings, StrictFinding
from cis2gtfs.inputs.job import Job
from cis2gtfs.timetable.accounts.path_counts import PathCounts

# The timetable year in the name of a change, of an annual archive or of the folder of either.
_YEAR = re.compile(
    r"PA_[^/]*_(20\d\d)(?:_\d{8})?\.xml[^/]*$|(?:JR|GVD)(20\d\d)[^/]*\.zip|/(20\d\d)/\d{4}-\d\d/[^/]*$"
)


def refuse_if_strict(job: Job, findings: Findings, path_counts: PathCounts) -> None:
    if not job.settings.strict:
        return
    found: dict[Code, set[object]] = {}
    for finding in findings.strict:
        days = _days(finding)
        if finding.path_id not in path_counts.unwanted and (days is None or job.window.cut(days)):
            found.setdefault(finding.code, set()).add(finding.key)
    allowed = dict(entry.partition("=")[::2] for entry in job.settings.allow)
    refused = {
        code.slug: len(found[code])
        for code in Code
        if code in found and (most := allowed.get(code.slug, "0")) and len(found[code]) > int(most)
    }
    if refused:
        listed = ", ".join(f"{code} ({count:,})" for code, count in refused.items())
        flags = " ".join(f"--allow {code}={count}" for code, count in refused.items())
        raise ConversionError(
            Text(
                "--strict refuses to publish because of {listed}. The report gives the remedies. "
                "To publish all the same, add {flags}",
                listed=listed,
                flags=flags,
            )
        )


def _days(finding: StrictFinding) -> Days | None:
    """Find the days that a finding concerns. For an unreadable file, its name tells the year."""
    unread = finding.code in (Code.MESSAGE_SKIPPED, Code.ARCHIVE_UNREADABLE)
    if (
        unread
        and (named := _YEAR.search(finding.file))
        and (year := year_of("".join(named.groups(""))))
    ):
        # A night train from abroad may leave on the eve of its year.
        return days_of(year) | days_of(year).shifted(-1)
    return finding.days
