"""departures --csv, and what else reads a feed as departures does."""

import io
import zipfile

import polars as pl  # noqa: TID251
import pytest

from tests.support.messages import MONDAY, at, path
from tests.support.running import command


def table(feed, *options):
    run = command("departures", feed, "--date", MONDAY, "--csv", *options)
    assert run.exit_code == 0, run.output
    return run.stdout_bytes


@pytest.fixture
def feed(convert):
    """The train is cut at B, where its line changes, and goes on from C as a bus."""
    points = [
        at("A", "08:00", line=1),
        at("B", "08:10/08:11", line=3),
        at("C", "08:20", line=3, bus=1),
        at("D", "08:50"),
    ]
    return convert(path(points)).folder


def test_a_train_counts_once_at_each_station(feed):
    assert pl.read_csv(io.BytesIO(table(feed))).rows() == [
        ("CZ90001", "A", MONDAY, "08:00", "Os 5001", "Ex1", "rail", "České dráhy", "D"),
        ("CZ90002", "B", MONDAY, "08:11", "Os 5001", "Ex3", "rail", "České dráhy", "D"),
        ("CZ90003", "C", MONDAY, "08:20", "Os 5001", "Ex3", "bus", "České dráhy", "D"),
    ]


def test_one_station_for_a_czech_excel(feed):
    head, row = table(feed, "--station", "B", "--language", "cs").splitlines()
    assert head.startswith(b"\xef\xbb\xbfstation_id;station;")
    assert row.startswith(b"CZ90002;B;")


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)"])
def test_a_name_never_becomes_a_formula(convert, name):
    points = [at(name, "08:00", code="CZ90001"), at("B", "08:10")]
    found = pl.read_csv(io.BytesIO(table(convert(path(points)).folder)))
    assert found["station"].to_list() == [f"'{name}"]


def test_a_board_needs_a_station(feed):
    assert command("departures", feed).exit_code == 2


def test_validate_takes_folders_and_a_misnamed_table_is_refused(feed, tmp_path):
    zipfile.ZipFile(feed / "gtfs.zip").extractall(unpacked := tmp_path / "unpacked")
    assert [command("validate", own).exit_code for own in (feed, unpacked)] == [0, 0]
    (unpacked / "calendar_dates.txt").unlink(missing_ok=True)
    (unpacked / "calendar_dates.csv").write_text("service_id,date,exception_type\n")
    run = command("departures", unpacked, "--station", "A")
    assert (run.exit_code, "calendar_dates.csv in place of calendar_dates.txt" in run.stderr) == (
        1,
        True,
    )


@pytest.mark.parametrize("language", ["en", "cs"])
def test_no_formula_follows_either_separator(convert, language):
    feed = convert(path(name="X;=1+1, @A")).folder
    run = command("departures", feed, "--date", MONDAY, "--csv", "--language", language)
    assert "X;'=1+1,' @A" in run.stdout
