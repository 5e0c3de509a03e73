"""The timetable's mirror: complete, incremental, and whole through every failure."""

import json
import subprocess
import threading
import time
from datetime import date

import pytest

from cis2gtfs.base.years import first_day
from tests.download.conftest import ARCHIVE, CANCELLATION, REROUTE, YEAR, held
from tests.support import portal as server
from tests.support.messages import cancellation, path
from tests.support.packing import gzipped, zipped
from tests.support.running import PROGRAM, Output, command

pytestmark = pytest.mark.slow

NEXT_YEAR = {"2027/JR2027.zip": zipped({"PA.xml": path(days="2026-12-13", year=2027)})}


def test_a_full_mirror_and_a_second_run_that_downloads_nothing(portal, fetch, folder):
    assert "Timetable 2026: 4 downloaded, 0 unchanged" in fetch()
    assert held(folder) == YEAR
    assert all(headers["User-Agent"].startswith("cis2gtfs/") for _, headers in portal.requests)
    portal.requests.clear()
    assert "Timetable 2026: 0 downloaded, 4 unchanged" in fetch()
    assert portal.sent == []
    assert not any(path.endswith(".xml.zip") for path, _ in portal.requests)


def test_connections_are_reused(portal, fetch, folder):
    portal.publish({f"2026/2026-06/{n}.xml.zip": gzipped(cancellation()) for n in range(300)})
    fetch("--timetable-only")
    assert len(held(folder)) == 304
    assert portal.connections <= 4


@pytest.mark.parametrize("validators", [True, False])
def test_a_replaced_archive_is_noticed(portal, fetch, folder, validators):
    portal.validators = validators
    fetch()
    newer = {ARCHIVE: zipped({"PA_1.xml": path(core="NEW")})}
    portal.publish(newer)
    fetch()
    assert held(folder) == YEAR | newer


def test_a_withdrawn_archive_goes_and_the_users_own_stays(portal, fetch, folder):
    fetch()
    (folder / "2026/mine.zip").write_bytes(YEAR[ARCHIVE])
    portal.publish({"2026/JR2026-v2.zip": portal.files.pop(server.YEARS + ARCHIVE)})
    assert "JR2026.zip was removed" in fetch()
    assert {file.name for file in folder.glob("2026/*.zip")} == {"mine.zip", "JR2026-v2.zip"}


def test_files_that_appear_during_the_download_are_taken(portal, fetch, folder):
    late = {"2026/2026-06/late.xml.zip": gzipped(cancellation("2026-06-05"))}
    portal.fail(REROUTE, server.meanwhile(lambda: portal.publish(late)))
    fetch()
    assert held(folder) == YEAR | late


FAULTS = {
    "503": server.status(503),
    "429": server.status(429),
    "dropped connection": server.dropped,
    "cut transfer": server.cut,
    "error page": server.instead(b"<!DOCTYPE html><html><body>Maintenance</body></html>"),
    "empty reply": server.instead(b""),
    "cut with a matching length": lambda handler, content: handler.reply(200, content[:-20]),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_recovery(portal, fetch, folder, fault):
    for name in "2026/", "2026/2026-05/", ARCHIVE, CANCELLATION:
        portal.fail(name, FAULTS[fault], FAULTS[fault])
    fetch()
    assert held(folder) == YEAR
    assert not any(portal.faults.values())


@pytest.mark.parametrize("fault", FAULTS)
def test_a_lasting_fault_leaves_the_file_absent_and_convert_knows(
    portal, fetch, folder, tmp_path, fault
):
    portal.fail(CANCELLATION, *[FAULTS[fault]] * 2)
    said = fetch("--retries", 1, exits=1)
    assert f"{portal.url}{server.YEARS}{CANCELLATION}" in said
    assert f"save it by hand as {folder / CANCELLATION}" in said
    assert held(folder).keys() == YEAR.keys() - {CANCELLATION}
    convert = ("convert", folder, "-o", tmp_path / "feed", "--today=2026-02-02", "--no-validate")
    assert "download_incomplete" in command(*convert).output
    assert command(*convert, "--strict").exit_code == 1
    fetch()
    assert portal.sent == [server.YEARS + CANCELLATION]
    assert command(*convert, "--strict").exit_code == 0


def test_a_failed_archive_keeps_the_last_good_copy(portal, fetch, folder):
    fetch()
    portal.publish({ARCHIVE: b"<html>Moved</html>"})
    assert "a web page" in fetch("--retries", 0, exits=1)
    assert held(folder) == YEAR


def test_retry_after_is_obeyed(portal, fetch):
    times = []

    def busy(handler, content):
        times.append(time.monotonic())
        server.status(503, Retry_After=1)(handler, content)

    portal.fail(ARCHIVE, busy, server.meanwhile(lambda: times.append(time.monotonic())))
    fetch()
    assert times[1] - times[0] >= 1


def test_a_stalled_transfer_times_out_and_is_tried_again(portal, fetch, folder):
    released = threading.Event()
    portal.fail(REROUTE, server.stalled(threading.Event(), released))
    fetch("--timeout", 0.5)
    released.set()
    assert held(folder) == YEAR


def test_a_server_that_is_down_is_left_in_peace(portal, fetch):
    names = [f"2026/2026-06/{n}.xml.zip" for n in range(200)]
    portal.publish(dict.fromkeys(names, gzipped(cancellation())))
    for name in names:
        portal.fail(name, server.status(503))
    assert "The server kept failing, so" in fetch("--timetable-only", "--retries", 0, exits=1)
    assert len(portal.requests) < 60


def test_a_killed_run_resumes(portal, fetch, folder, stations, tmp_path):
    reached, released = threading.Event(), threading.Event()
    portal.fail(CANCELLATION, server.stalled(reached, released))
    options = "--year=2026", "--timetable-only", "--connections=1", *portal.options
    with subprocess.Popen([*PROGRAM, "fetch", folder, *options]) as process:
        assert reached.wait(60)
        process.kill()
    released.set()
    assert held(folder) == {name: YEAR[name] for name in YEAR.keys() - {CANCELLATION}}
    quickly = "--stations", stations, "--no-validate", "--no-cache"
    command("convert", folder, "-o", tmp_path / "feed", *quickly)
    assert "download_incomplete" in Output(tmp_path / "feed").warnings
    fetch("--timetable-only")
    assert [path for path in portal.sent if "xml" in path] == [server.YEARS + CANCELLATION]
    assert held(folder) == YEAR
    assert [entry.name for entry in folder.iterdir()] == ["2026"]


def test_a_link_leads_neither_out_of_the_folder_nor_to_another_host(portal, fetch, tmp_path):
    month = f"{server.YEARS}2026/2026-05/"
    with server.serving() as other:
        portal.extra_links[month] = [
            f"{other.url}{month}a.xml.zip",
            f"{other.url.removeprefix('http:')}{month}b.xml.zip",
            "../../../c.xml.zip",
            f"{month}..%2F..%2F..%2Fd.xml.zip",
            f"{month}..%5C..%5Ce.xml.zip",
            "/f.xml.zip",
        ]
        assert "This link in a listing was not followed" in fetch("--timetable-only")
        assert other.requests == []
    assert len(list(tmp_path.rglob("*.zip"))) == len(YEAR)
    assert {path for path, _ in portal.requests if path.endswith("zip")} == {
        server.YEARS + name for name in YEAR
    }


def test_a_redirect_is_followed_on_the_same_site_only(portal, fetch, folder):
    with server.serving() as other:
        portal.fail(ARCHIVE, server.status(302, Location=f"{other.url}/JR.zip"))
        assert "redirects to another site" in fetch(exits=1)
        assert other.requests == []
    portal.files["/moved.zip"] = YEAR[ARCHIVE]
    portal.fail(ARCHIVE, server.status(302, Location="/moved.zip"))
    fetch()
    assert held(folder) == YEAR


def test_the_first_days_of_timetable_years():
    days = [date(2024, 12, 15), date(2025, 12, 14), date(2026, 12, 13)]
    assert [first_day(year) for year in (2025, 2026, 2027)] == days


@pytest.mark.parametrize(
    ("today", "published", "options", "years"),
    [
        ("2026-10-01", {}, (), ["2026"]),
        ("2026-12-12", NEXT_YEAR, (), ["2026", "2027"]),
        ("2026-12-13", NEXT_YEAR, (), ["2027"]),
        ("2026-12-13", NEXT_YEAR, ("--year", 2026), ["2026"]),
    ],
)
def test_the_choice_of_year(portal, fetch, folder, today, published, options, years):
    portal.publish(published)
    fetch("--timetable-only", *options, today=today)
    assert sorted(entry.name for entry in folder.iterdir()) == years


def test_a_missing_year_in_force_is_a_failure(portal, fetch):
    assert "2027/: HTTP 404" in fetch(today="2026-12-13", exits=1)


def test_the_file_takes_what_the_flag_takes(fetch, tmp_path):
    (config := tmp_path / "c.toml").write_text("[fetch]\ntimeout = 0.5\n")
    assert "Timetable 2026: 4 downloaded" in fetch("--config", config, "--timetable-only")
    assert "is not a number from 0.1" in fetch("--timeout", "0", exits=2)


@pytest.mark.parametrize(
    ("code", "tries"), [(400, 1), (403, 1), (410, 1), (408, 2), (425, 2), (429, 2), (500, 2)]
)
def test_only_a_fault_that_may_pass_is_tried_again(portal, folder, code, tries):
    portal.fail(ARCHIVE, server.status(code))
    command("fetch", folder, *portal.options, "--today", "2026-05-20", "--timetable-only")
    assert sum(path.endswith(ARCHIVE) for path, _ in portal.requests) == tries


def test_the_year_is_marked_unfinished_before_any_file_is_asked_for(portal, fetch, folder):
    fetch()
    seen, state = [], folder / "2026/.download.json"
    portal.fail(ARCHIVE, server.meanwhile(lambda: seen.append(json.loads(state.read_bytes()))))
    fetch()
    assert [found["complete"] for found in (*seen, json.loads(state.read_bytes()))] == [False, True]
