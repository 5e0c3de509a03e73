"""`cis2gtfs validate` on any existing zip."""

import pytest

from tests.support.messages import path
from tests.support.packing import unzipped, zipped
from tests.support.running import command


@pytest.mark.parametrize("name", ["gtfs.zip", "netex.zip"])
def test_the_format_is_told_by_content(convert, tmp_path, name):
    feed = (convert(path()).folder / name).rename(tmp_path / "feed.zip")
    result = command("validate", feed)
    assert result.exit_code == 0
    assert f"{feed} is valid" in result.output


@pytest.mark.parametrize(
    ("table", "content", "code"),
    [
        ("stops.txt", "stop_id,stop_name,stop_lat,stop_lon\nX,X,50,15\n", "foreign_key_violation"),
        ("calendar.txt", "service_id\nX\n", "missing_required_column"),
    ],
)
def test_an_invalid_gtfs_feed(convert, tmp_path, table, content, code):
    tables = unzipped(convert(path()).folder / "gtfs.zip")
    (tmp_path / "feed.zip").write_bytes(zipped(tables | {table: content}))
    result = command("validate", tmp_path / "feed.zip")
    assert result.exit_code == 1
    assert f"error {code}" in result.output


@pytest.mark.parametrize("content", [None, b"", b"<html/>", zipped({"a.pdf": "x"})], ids=range(4))
def test_something_else_is_one_line(tmp_path, content):
    feed = tmp_path / "feed.zip"
    if content is not None:
        feed.write_bytes(content)
    result = command("validate", feed)
    assert result.exit_code == 1
    assert result.output.startswith(f"Error: {feed}: ")
    assert result.output.count("\n") == 1


def test_a_folder_without_a_feed_and_a_broken_zip_name_their_causes(tmp_path):
    assert "the folder has no feed" in command("validate", tmp_path).stderr
    (tmp_path / "gtfs.zip").write_bytes(b"junk")
    assert "Give a whole GTFS or NeTEx zip" in command("validate", tmp_path).stderr


def test_a_gtfs_feed_is_judged_as_of_its_first_day_or_the_one_that_is_given(convert):
    feed = convert(path(days="2026-06-01..2026-08-31"), format="gtfs").folder
    assert "expir" not in command("validate", feed).output
    assert "feed_expiration_date7_days" in command("validate", feed, "--date", "2026-08-30").output
