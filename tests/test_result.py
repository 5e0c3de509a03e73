import cis2gtfs
from tests.support.messages import path


def test_a_result_shows_its_files_and_its_verdict_in_a_few_lines(write, stations, tmp_path):
    options = {"stations": [stations], "format": "gtfs", "validate": False, "today": "2026-01-01"}
    result = cis2gtfs.convert(write(path()), tmp_path / "feed", **options)
    feed = tmp_path / "feed/gtfs.zip"
    assert repr(result) == (
        f"Result(gtfs={feed!r}, netex=None, report={{'verdict': 'published', ...}})"
    )
