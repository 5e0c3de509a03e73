"""The railway lines from the map service."""

from datetime import date

import pytest

from cis2gtfs.download.client import Client
from cis2gtfs.download.network import fetch_network
from cis2gtfs.download.store import Store
from tests.support import portal as server
from tests.support.networks import CURVY, feature, geojson, near, same_line, shape

FILE = "reference/rail-network.geojson"


def test_all_pages_reach_the_feed_with_their_credit(fetch, folder, convert):
    fetch()
    result = convert(inputs=folder, validate=False)
    assert same_line(shape(result), CURVY)
    assert "zeměměřický" in result.gtfs.column("attributions", "organization_name")[-1]


def test_it_is_asked_for_once_a_month_or_when_damaged(fetch, folder):
    fetch("--timetable-only")
    assert not (folder / FILE).exists()
    for today, downloaded in ("2026-05-20", 1), ("2026-06-18", 0), ("2026-06-19", 1):
        assert f"Rail network: {downloaded} downloaded" in fetch(today=today)
    (folder / FILE).write_text("{")
    assert "Rail network: 1 downloaded" in fetch(today="2026-06-19")


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ('{"error": {"code": 400, "message": "Invalid layer"}}', "Invalid layer"),
        ("<html>Sorry</html>", "not GeoJSON"),
        (geojson(CURVY), "it has 1 lines"),
        (geojson(*[feature(near("A"), "Point")] * 4), "it has 0 lines"),
        (geojson(exceededTransferLimit=True), "sends no further page"),
    ],
    ids=["error", "page", "too few", "another layer", "stuck"],
)
def test_a_failure_keeps_the_last_copy_and_fails_nothing(portal, fetch, folder, reply, cause):
    fetch("--reference-only")
    before = (folder / FILE).read_bytes()
    portal.files[server.layer_page(0)] = reply.encode()
    assert cause in fetch("--reference-only", "--retries=0", today="2026-07-01")
    assert (folder / FILE).read_bytes() == before


POINT = feature(near("A"), "Point")


def lines(count):
    return [[near("A", n), near("B", n)] for n in range(count)]


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (lines(6), lines(3), None),
        (lines(6), lines(2), "it has 2 lines, where 3 or more"),
        (lines(1), [*lines(3), *[POINT] * 3], None),
        (lines(1), [*lines(2), *[POINT] * 4], "it has 2 lines, where 3 or more"),
        (lines(1), lines(1), None),
        (lines(1), [], "it has 0 lines, where 1 or more"),
    ],
    ids=["half", "under half", "half are lines", "under half are", "one", "none"],
)
def test_half_the_last_copy_and_half_the_features_must_be_lines(
    portal, fetch, first, second, cause
):
    for features, today in (first, "2026-05-20"), (second, "2026-07-01"):
        portal.files[server.layer_page(0)] = geojson(*features).encode()
        said = fetch("--reference-only", today=today)
    assert (cause or "Rail network: 1 downloaded, 0 unchanged\n") in said


@pytest.mark.parametrize(("count", "taken"), [(2499, 0), (2500, 1), (30_000, 1), (30_001, 0)])
def test_the_size_that_the_national_layer_may_have(portal, folder, count, taken):
    page = geojson(*[feature([near("A"), near("B")])] * count)
    portal.files["/cuzk" + server.layer_page(0)] = page.encode()
    with Client(1, 30, 0) as client:
        store = Store(folder, folder.parent)
        result = fetch_network(f"{portal.url}/cuzk{server.LAYER}", client, store, date(2026, 5, 20))
    assert (result.downloaded, len(result.failures)) == (taken, 1 - taken)


def test_a_service_that_ignores_the_offset_is_noticed(portal, fetch):
    portal.files[server.layer_page(2)] = portal.files[server.layer_page(0)]
    assert "sends no further page" in fetch("--reference-only")
