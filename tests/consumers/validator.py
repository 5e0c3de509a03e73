"""MobilityData's GTFS validator, the canonical one."""

import json
import subprocess

from tests.consumers.java import HERE, JARS, find_java

# The warnings that the source data or the missing configuration force. docs/gtfs.md explains each.
FORCED = {
    "fast_travel_between_consecutive_stops",
    "fast_travel_between_far_stops",
    "missing_feed_contact_email_and_url",
    "mixed_case_recommended_field",
    "trip_coverage_not_active_for_next7_days",
}


def notices(result):
    """The errors and the warnings about a conversion's GTFS feed, as of its first day, by code."""
    folder, day = result.folder / "validator", result.report["timetable"]["first_day"]
    program = find_java(), "-Xmx3G", "-cp", JARS / "validator/*", HERE / "Validate.java"
    run = subprocess.run([*program, result.folder / "gtfs.zip", folder, day], capture_output=True)
    assert run.returncode == 0, run.stderr.decode()[-3000:]
    assert json.loads((folder / "system_errors.json").read_bytes())["notices"] == []
    found = json.loads((folder / "report.json").read_bytes())["notices"]
    return {notice["code"]: notice for notice in found if notice["severity"] != "INFO"}
