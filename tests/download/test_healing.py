"""Faults that must not block the nightly job for good."""

import errno
import json
import os
import shutil

import pytest

from tests.download.conftest import ARCHIVE, CANCELLATION, REGISTER, REROUTE, YEAR, held
from tests.download.test_mirror import NEXT_YEAR
from tests.promises.conftest import RELEASE
from tests.support import portal as server
from tests.support.messages import cancellation
from tests.support.packing import gzipped
from tests.support.running import command

pytestmark = pytest.mark.slow


@pytest.fixture
def strict(folder, tmp_path):
    options = "-o", tmp_path / "feed", "--today=2026-01-10", "--no-validate", "--strict", "--jobs=1"
    return lambda *more: command("convert", folder, *options, *more)


@pytest.mark.parametrize("stamps", [True, False])
@pytest.mark.parametrize("content", [YEAR[CANCELLATION][:-20], b"", b"junk"])
def test_a_change_that_is_broken_at_the_source(portal, fetch, folder, strict, content, stamps):
    portal.stamps = stamps
    portal.publish({CANCELLATION: content})
    assert "1 broken at the source" in fetch("--retries=1")
    assert strict().output.endswith("--allow message_skipped=1\n")
    assert strict("--allow", "message_skipped=1").exit_code == 0
    portal.publish(YEAR)
    fetch()
    assert (held(folder), strict().exit_code) == (YEAR, 0)


def test_a_file_that_fails_on_three_days_is_broken(portal, fetch, strict):
    portal.fail(CANCELLATION, *[server.status(500)] * 3)
    for day, status in (20, 1), (21, 1), (22, 0):
        fetch("--retries=0", today=f"2026-05-{day}", exits=status)
    assert "because of message_skipped (1)." in strict().output


@pytest.mark.parametrize(
    "name",
    [
        ARCHIVE,
        REROUTE,
        "2026/.download.json",
        "2026/2026-05/.listing.json",
        "reference/SR70.xlsx",
        "reference/codelists/SeznamLinky.xml",
    ],
)
def test_a_damaged_local_file_is_replaced(portal, fetch, folder, strict, name):
    fetch()
    whole = (folder / name).read_bytes()
    (folder / name).write_bytes(whole[: len(whole) // 2].ljust(len(whole), b"\0"))
    fetch()
    assert ((folder / name).read_bytes(), strict().exit_code) == (whole, 0)
    assert server.YEARS + CANCELLATION not in portal.sent


def test_a_rewritten_change_is_seen(portal, fetch, folder):
    fetch()
    newer = {CANCELLATION: gzipped(cancellation("2026-06-04..2026-06-05"))}
    portal.publish(newer)
    fetch()
    assert (held(folder), portal.sent) == (YEAR | newer, [server.YEARS + CANCELLATION])


def test_a_new_time_on_every_file_is_the_servers_clock(portal, fetch):
    portal.publish({f"2026/2026-05/{n}.xml.zip": gzipped(cancellation()) for n in range(60)})
    portal.files.pop(server.YEARS + "2026/2025-11/PA_0054_EXTRA_00_2026.xml.zip")
    fetch()
    portal.minute = 30
    fetch()
    assert portal.sent == []


def test_a_year_without_an_archive_is_incomplete_unless_it_is_the_next(portal, fetch, strict):
    portal.publish({"2027/2026-11/early.xml.zip": gzipped(cancellation("2027-01-01", year=2027))})
    assert "no annual archive" in fetch()
    assert strict().exit_code == 0
    fetch(today="2026-12-13", exits=1)


def test_an_outage_on_the_last_night_is_made_good(portal, fetch, folder):
    portal.publish(NEXT_YEAR)
    fetch(today="2026-12-11")
    portal.fail("2026/", server.status(503))
    fetch("--retries=0", today="2026-12-12", exits=1)
    assert "Timetable 2026" in fetch(today="2026-12-13")
    assert json.loads((folder / "2026/.download.json").read_bytes())["complete"]
    assert "Timetable 2026" not in fetch(today="2026-12-14")


def test_pruning_by_the_configuration(portal, fetch, folder, tmp_path):
    (config := tmp_path / "both.toml").write_text("strict = true\n[fetch]\nprune = true")
    portal.publish(NEXT_YEAR)
    fetch()
    for today, kept in ("2026-12-14", True), ("2026-12-15", False):
        fetch("--config", config, today=today)
        assert (folder / "2026").exists() == kept
    assert sorted(entry.name for entry in folder.iterdir()) == ["2027", "reference"]


def test_a_failed_download_prunes_nothing(portal, fetch, folder):
    fetch()
    assert "could not be downloaded" in fetch("--prune", today="2026-12-15", exits=1)
    assert held(folder) == YEAR


def test_a_past_year_that_a_program_holds_open_waits_for_a_later_run(
    portal, fetch, folder, monkeypatch
):
    """Windows renames no folder in which a file is open."""
    portal.publish(NEXT_YEAR)
    fetch()

    def refusing(rename):
        def refuse(source, target):
            if os.path.isdir(source):
                raise PermissionError(errno.EACCES, "Access is denied")
            rename(source, target)

        return refuse

    with monkeypatch.context() as patch:
        for name in "rename", "replace":
            patch.setattr(os, name, refusing(getattr(os, name)))
        assert "its folder is in use" in fetch("--prune", today="2026-12-15")
    fetch("--prune", today="2026-12-16")
    assert not (folder / "2026").exists()


def test_a_released_folder_is_carried_on_with_no_change_fetched_again(portal, fetch, folder):
    shutil.copytree(RELEASE / "data", folder)
    portal.publish(before := held(folder))
    fetch("--timetable-only")
    assert (portal.sent, held(folder)) == ([], before)


def test_the_register_is_the_workbook_named_sr70(portal, fetch, folder):
    portal.files[server.REGISTER_PAGE] = server.register_page(
        ("Show.aspx?id=2", "XLSX", "01.04.2026 09:00:00", "SR 70"),
        ("Show.aspx?id=8", "XLSX", "02.04.2026 09:00:00", "Seznam nástupišť"),
        ("Show.aspx?id=9", "XLSX", "03.04.2026 09:00:00", "SR70 – přehled změn"),
    )
    fetch("--reference-only")
    assert (folder / "reference/SR70.xlsx").read_bytes() == REGISTER


def test_a_past_year_that_the_portal_has_dropped_is_whole_and_is_not_asked_for_again(
    portal, fetch, folder
):
    portal.publish(NEXT_YEAR)
    fetch(today="2026-12-11")
    portal.fail("2026/", server.status(404))
    assert "The portal no longer has this year." in fetch(today="2026-12-13")
    assert json.loads((folder / "2026/.download.json").read_bytes())["complete"]
    assert "Timetable 2026" not in fetch(today="2026-12-14")
