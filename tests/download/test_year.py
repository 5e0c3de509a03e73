"""What one year's mirror asks for, in which order, and what it leaves in its state."""

import json
from datetime import date

import pytest

from cis2gtfs.download import fetch as download
from cis2gtfs.settings.fetch import FetchSettings
from tests.download.conftest import ARCHIVE, CANCELLATION, REROUTE, YEAR, held
from tests.download.test_mirror import NEXT_YEAR
from tests.support import portal as server
from tests.support.messages import cancellation
from tests.support.packing import gzipped

MAY = "2026/2026-05/"


@pytest.fixture
def steps():
    return []


@pytest.fixture
def mirror(portal, folder, steps):
    """Fetches the timetable, one file at a time and with one try. Gives the first year's result."""

    def mirror(today="2026-05-20", **options):
        portal.requests.clear()
        portal.sent.clear()
        usual = {"timetable_only": True, "connections": 1, "retries": 0}
        settings = FetchSettings(
            portal_url=portal.url + server.YEARS, today=date.fromisoformat(today), **usual | options
        )
        return download.fetch(folder, settings, lambda *step: steps.append(step))[0]

    return mirror


def state(folder):
    return json.loads((folder / "2026/.download.json").read_bytes())


def asked(portal, name):
    return sum(path == server.YEARS + name for path, _ in portal.requests)


def more_changes(portal, count):
    names = [f"{MAY}{n:03}.xml.zip" for n in range(count)]
    portal.publish(dict.fromkeys(names, gzipped(cancellation())))
    return names


def test_progress_is_told_and_the_listings_are_read_until_they_bring_nothing(portal, mirror, steps):
    mirror()
    listing = [("Listing 2026", n, 2) for n in (0, 1)]
    assert steps == [*listing, *(("Downloading 2026", n, 4) for n in (1, 2, 3, 4)), *listing]
    mirror()
    assert asked(portal, MAY) == 1


def test_a_listing_that_keeps_growing_is_read_four_times(portal, mirror):
    def grow():
        portal.publish({f"{MAY}{len(portal.files)}.xml.zip": gzipped(cancellation())})

    portal.fail(MAY, *[server.meanwhile(grow)] * 9)
    assert (mirror().failures, asked(portal, MAY)) == ([], 4)


@pytest.mark.parametrize(
    ("page", "faults"),
    [(MAY, [server.status(500)]), ("2026/", [server.meanwhile(list), server.status(500)])],
    ids=["a month", "the second reading"],
)
def test_a_listing_that_fails_leaves_the_year_incomplete(portal, mirror, folder, page, faults):
    portal.fail(page, *faults)
    (failure,) = mirror().failures
    assert (f"{page}: HTTP 500" in failure, state(folder)["complete"]) == (True, False)


def test_a_year_that_was_complete_is_not_so_once_its_listing_fails(portal, mirror, folder):
    mirror()
    portal.fail("2026/", server.status(500))
    assert mirror().essential
    assert (state(folder)["complete"], state(folder)["closed"]) == (False, False)


def test_the_state_is_unfinished_and_open_during_a_first_download(portal, mirror, folder):
    seen = []
    for name in ARCHIVE, CANCELLATION:
        portal.fail(name, server.meanwhile(lambda: seen.append(state(folder))))
    mirror(years=[2026], today="2026-12-20")
    assert [(found["complete"], found["closed"]) for found in seen] == [(False, False)] * 2
    assert (state(folder)["complete"], state(folder)["closed"]) == (True, True)


def test_an_empty_folder_is_no_year(portal, mirror):
    portal.fail("2026/", server.instead(b"<html><title>2026</title></html>"))
    assert "the folder is empty" in mirror().failures[0]


def test_a_year_that_is_asked_for_must_exist(mirror):
    result = mirror(years=[2027])
    assert (len(result.failures), result.essential) == (1, True)


@pytest.mark.parametrize(("today", "exits"), [("2026-12-12", 1), ("2027-12-12", 0)])
def test_an_archive_that_fails_counts_for_the_next_year_and_not_for_a_past_one(
    portal, fetch, today, exits
):
    portal.publish(NEXT_YEAR | {"2028/JR2028.zip": YEAR[ARCHIVE]})
    if not exits:
        fetch("--timetable-only", today="2027-01-01")
    portal.fail("2027/JR2027.zip", server.status(500))
    assert "1 failed" in fetch("--timetable-only", "--retries=0", today=today, exits=exits)


@pytest.mark.parametrize(("failing", "notes"), [(11, 0), (12, 1)])
def test_the_server_is_down_after_twelve_failures_in_a_row(portal, mirror, failing, notes):
    for name in more_changes(portal, 20)[:failing]:
        portal.fail(name, server.status(503))
    result = mirror()
    assert result.notes == ["The server kept failing, so 10 files were left for later."] * notes
    assert asked(portal, MAY) == 2 - notes


def test_files_that_are_missing_or_broken_at_the_source_are_no_sign_of_that(portal, mirror):
    names = more_changes(portal, 24)
    for name in names[:12]:
        portal.fail(name, server.status(404))
    portal.publish(dict.fromkeys(names[12:], b"junk"))
    result = mirror()
    assert (len(result.broken), result.notes, result.downloaded) == (24, [], 4)


def test_a_file_that_failed_goes_last_and_its_fault_is_forgotten_when_it_comes(
    portal, mirror, folder
):
    portal.fail(REROUTE, server.status(500))
    mirror()
    assert list(state(folder)["faults"]) == [REROUTE.removeprefix("2026/")]
    portal.publish({f"{MAY}z.xml.zip": gzipped(cancellation())})
    portal.fail(ARCHIVE, server.status(500))
    mirror()
    assert portal.sent == [server.YEARS + name for name in (f"{MAY}z.xml.zip", REROUTE)]
    assert state(folder)["faults"] == {}


def test_a_broken_file_stays_so_through_an_outage_until_it_is_withdrawn(portal, mirror, folder):
    portal.fail(REROUTE, server.status(404), server.status(500))
    for _ in "12":
        result = mirror()
        assert (len(result.broken), result.failures, len(state(folder)["faults"])) == (1, [], 1)
    del portal.files[server.YEARS + REROUTE]
    mirror()
    assert state(folder)["faults"] == {}


def test_a_past_year_is_fetched_again_if_one_of_its_archives_is_damaged(portal, mirror, folder):
    portal.publish(both := NEXT_YEAR | {"2026/GVD2026-oprava.zip": YEAR[ARCHIVE]})
    mirror(years=[2026], today="2026-12-20")
    (folder / ARCHIVE).write_bytes(b"junk")
    mirror(today="2026-12-21")
    assert held(folder) == YEAR | both


def test_a_withdrawn_archive_that_the_user_has_deleted_is_no_fault(portal, mirror, folder):
    mirror()
    (folder / ARCHIVE).unlink()
    portal.publish({"2026/JR2026-v2.zip": portal.files.pop(server.YEARS + ARCHIVE)})
    assert mirror().notes == ["JR2026.zip was removed, as the portal no longer lists it."]


def test_an_interruption_leaves_the_rest_unasked(portal, folder):
    more_changes(portal, 50)

    def interrupt(stage, *_):
        if stage.startswith("Downloading"):
            raise KeyboardInterrupt

    settings = FetchSettings(portal_url=portal.url + server.YEARS, years=[2026], connections=1)
    with pytest.raises(KeyboardInterrupt):
        download.fetch(folder, settings, interrupt)
    assert (len(portal.sent) <= 4, state(folder)["complete"]) == (True, False)


@pytest.mark.parametrize(
    ("files", "restamped", "again"), [(49, 49, 49), (50, 50, 0), (120, 60, 60), (120, 61, 0)]
)
def test_a_new_time_means_a_new_file_unless_fifty_and_half_of_the_month_have_one(
    portal, mirror, monkeypatch, files, restamped, again
):
    """The month has two further files."""
    names, stamp = more_changes(portal, files), portal.stamp
    mirror(connections=4)
    later = {server.YEARS + name for name in names[:restamped]}
    monkeypatch.setattr(portal, "stamp", lambda link: "2" * (link in later) + stamp(link))
    assert mirror(connections=4).downloaded == again
    later.discard(server.YEARS + names[0])
    assert mirror(connections=4).downloaded == 1


def test_a_file_of_another_size_is_fetched_although_its_listing_was_lost(portal, mirror, folder):
    mirror()
    for listing in folder.glob("2026/*/.listing.json"):
        listing.unlink()
    portal.publish(newer := {CANCELLATION: gzipped(cancellation("2026-06-04..2026-06-29"))})
    assert (mirror().downloaded, held(folder)) == (1, YEAR | newer)


def test_a_number_that_is_the_size_of_no_file_is_not_taken_for_one(portal, mirror, folder):
    portal.stamp = lambda _: "20260501 "
    mirror()
    for listing in folder.glob("2026/*/.listing.json"):
        listing.unlink()
    assert mirror().downloaded == 0


def test_a_folder_that_cannot_be_written_is_a_clear_error(fetch, folder):
    folder.touch()
    assert "cannot write the output: it is not a folder" in fetch(exits=1)
