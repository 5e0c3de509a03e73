"""The railway lines from the map service."""

import pytest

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
