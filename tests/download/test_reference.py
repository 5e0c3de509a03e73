"""The register, the code lists and the schema, and `fetch` followed by `convert`."""

import json
import os
import time
from datetime import datetime

import pytest

from tests.download.conftest import LAX_SCHEMA, LISTS, REGISTER, YEAR, held
from tests.support import portal as server
from tests.support.messages import MONDAY
from tests.support.running import Output, command

SCHEMA_FILE = "NeTEx_publication_EPIP.xsd"


def test_the_layout_of_the_folder(portal, fetch, folder):
    fetch()
    reference = held(folder, "reference")
    assert reference["reference/SR70.xlsx"] == REGISTER
    assert reference[f"reference/netex-schema/{SCHEMA_FILE}"] == LAX_SCHEMA
    assert {f"reference/codelists/{name}.xml" for name in LISTS} < reference.keys()
    assert len(reference) == 11
    state = json.loads((folder / "2026/.download.json").read_bytes())
    assert (state["format"], state["complete"], *state["archives"]) == (1, True, "JR2026.zip")


def test_either_half_alone(portal, fetch, folder):
    fetch("--reference-only")
    assert [entry.name for entry in folder.iterdir()] == ["reference"]
    fetch("--reference-only", "--timetable-only", exits=2)


@pytest.mark.slow
def test_fetch_then_convert_gives_the_feed_of_the_files_themselves(
    portal, fetch, folder, convert, write, tmp_path
):
    fetch()
    assert command("convert", folder, "-o", tmp_path / "feed").exit_code == 0
    result = Output(tmp_path / "feed")
    lists = write(files={f"{name}.xml": reply for name, reply in portal.lists.items()})
    assert (
        result.feeds
        == convert(
            files=YEAR, codelists=lists, rail_network=folder / "reference/rail-network.geojson"
        ).feeds
    )
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20", "C 12:00, D 12:10"]
    assert "S99" in result.gtfs.column("routes", "route_short_name")
    assert all(check["ran"] for check in result.report["checks"])
    assert "file_passed_over" not in result.counts


@pytest.mark.slow
def test_one_year_of_the_folder_finds_the_reference_data_too(portal, fetch, folder, tmp_path):
    fetch()
    assert command("convert", folder / "2026", "-o", tmp_path / "feed").exit_code == 0


@pytest.mark.parametrize("broken", ["Station register", "Code lists", "NeTEx schema"])
def test_one_source_failing_keeps_its_copy_and_does_not_stop_the_others(
    portal, fetch, folder, broken
):
    fetch("--reference-only")
    if broken == "Station register":
        edition = "Show.aspx?id=4", "XLS", "01.05.2026 09:00:00"
        portal.files[server.REGISTER_PAGE] = server.register_page(edition)
        portal.files["/Portal/Show.aspx?id=4"] = REGISTER[:-100]
    elif broken == "Code lists":
        os.utime(folder / "reference/codelists/SeznamLinky.xml", (0, 0))
        portal.lists["SeznamLinky"] = server.kadr_reply("")
    else:
        (folder / "reference/netex-schema" / SCHEMA_FILE).unlink()
        portal.files[server.SCHEMA + SCHEMA_FILE] = LAX_SCHEMA + b" "
    before = held(folder, "reference")
    said = fetch("--retries", 1)
    (failed,) = (line for line in said.splitlines() if line.endswith("1 failed"))
    assert failed.startswith(broken)
    assert "by hand as" in said
    assert (held(folder), held(folder, "reference")) == (YEAR, before)
    fetch("--reference-only", "--retries", 0, exits=1)


def test_the_reference_data_arrives_though_the_portal_is_down(portal, fetch, folder):
    portal.fail("2026/", server.status(500))
    fetch("--retries", 0, exits=1)
    assert len(held(folder, "reference")) == 11


def test_the_register_is_found_by_its_real_name(portal, fetch, folder):
    portal.files[server.REGISTER_PAGE] = server.register_page(
        ("Show.aspx?id=1", "XLSX", "30.11.2025 10:00:00", "SR70.xlsx"),
        ("Show.aspx?id=2", "XLSX", "14.08.2026 09:00:00", "Číselník SR70 od 15. srpna 2026.xlsx"),
        ("Show.aspx?id=3", "XLSX", "15.08.2026 09:00:00", "SR70 – seznam změn.xlsx"),
    )
    fetch("--reference-only")
    assert (folder / "reference/SR70.xlsx").read_bytes() == portal.files["/Portal/Show.aspx?id=2"]


def test_a_source_that_has_moved_names_its_new_address_and_the_option(portal, fetch):
    with server.serving() as other:
        portal.fail(
            server.layer_page(0), server.status(301, Location=other.url + server.layer_page(0))
        )
        assert f"use --network-url {other.url}{server.LAYER}\n" in fetch("--reference-only")
        assert other.requests == []


def test_the_report_tells_of_a_failed_download_until_one_succeeds(portal, fetch, folder, convert):
    def told():
        result = convert(inputs=folder, today="2026-05-21", format="gtfs", validate=False)
        return result.details("reference_download_failed")

    page, lines = (portal.files.pop(key) for key in (server.REGISTER_PAGE, server.layer_page(0)))
    fetch("--retries", 0)
    assert told() == ["its download failed on 2026-05-20, and there is no copy"] * 2
    portal.files |= {server.REGISTER_PAGE: page, server.layer_page(0): lines}
    fetch()
    assert told() == []
    noon = datetime(2026, 5, 11, 12).timestamp()
    os.utime(folder / "reference/codelists/SeznamLinky.xml", (noon, noon))
    portal.lists["SeznamLinky"] = server.kadr_reply("")
    fetch("--retries", 0)
    fetch("--timetable-only")
    assert told() == [
        "its download failed on 2026-05-20, and the copy of 2026-05-11 is 10 days old"
    ]
    (folder / "reference/.failed.json").write_text("[1")
    assert told() == []


def test_each_source_counts_its_files_and_a_second_run_downloads_none(fetch):
    sources = {"Station register": 1, "Code lists": 5, "NeTEx schema": 4, "Rail network": 1}
    for form in "{}: {} downloaded, 0 unchanged", "{}: 0 downloaded, {} unchanged":
        assert fetch("--reference-only").splitlines()[1:] == [
            form.format(*source) for source in sources.items()
        ]


@pytest.mark.parametrize(("hours", "downloaded"), [(11.9, 0), (12.1, 1), (-1, 1)])
def test_a_code_list_is_fresh_for_twelve_hours(fetch, folder, hours, downloaded):
    fetch("--reference-only")
    os.utime(folder / "reference/codelists/SeznamIDS.xml", (time.time() - hours * 3600,) * 2)
    assert f"Code lists: {downloaded} downloaded" in fetch("--reference-only")


def test_a_code_list_that_is_no_xml_names_that_cause(portal, fetch):
    portal.lists["SeznamIDS"] = b"<soap:Envelope"
    said = fetch("--reference-only", "--retries=0", exits=1)
    assert ("XML" in said, "has no rows" in said) == (True, False)


def test_a_register_of_a_later_hour_is_a_new_edition_and_other_rows_are_passed_over(portal, fetch):
    fetch("--reference-only")
    page = server.register_page(
        ("Show.aspx?id=1", "XLSX", "01.04.2026"),
        ("Show.aspx?id=2", "XLSX", "01.04.2026 00:00:01"),
        ("Show.aspx?id=3", "PDF", "02.04.2026"),
    )
    heading = b"<table><tr><td>Name</td></tr>"
    page = page.replace(b"<table>", heading).replace(b"<img ", b'<img src="new.gif"><img ')
    portal.files[server.REGISTER_PAGE] = page
    assert "Station register: 1 downloaded" in fetch("--reference-only")


def test_a_page_without_the_register_says_so(portal, fetch):
    portal.files[server.REGISTER_PAGE] = server.register_page()
    assert "lists no workbook named SR70" in fetch("--reference-only", "--retries=0", exits=1)
