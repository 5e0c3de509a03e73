"""`cis2gtfs merge`: its account, its checks and its refusals."""

import pytest

from cis2gtfs.base import limits
from cis2gtfs.merge import feeds
from tests.merge.conftest import AGENCY, WEEK, region
from tests.support.messages import path
from tests.support.packing import zipped
from tests.support.running import command

TRAIN = path("A 08:00, B 08:10, C 08:20", WEEK)
TRIPS = ("1", "a 08:00, b 08:10"), ("bus", "d 08:15, x 08:40")


@pytest.fixture
def run(ours, write, tmp_path, merge):
    def run(files):
        (output := tmp_path / "out.zip").write_text("earlier")
        result = command("merge", ours(TRAIN), write(files=files), "-o", output)
        assert (output.read_bytes() == b"earlier") == bool(result.exit_code)
        assert not list(tmp_path.glob(".out*"))
        return result

    return run


@pytest.mark.slow
def test_the_account_and_the_same_bytes_from_a_zip_and_a_folder(ours, write, tmp_path):
    lacking = [(f"t{n}", f"a 1{n}:00, b 1{n}:10", f"Os {n}") for n in range(7)]
    files = region(
        *TRIPS,
        *lacking,
        calendar="service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nSbus,1,1,1,1,1,0,0,20200101,99991231",
    )
    files["calendar_dates.txt"] = "".join(
        line for line in files["calendar_dates.txt"].splitlines(True) if "Sbus" not in line
    )
    packed = {f"export/{name}": text for name, text in reversed(files.items())}
    (tmp_path / "region.zip").write_bytes(zipped(packed | {"__MACOSX/._stops.txt": "x"}))
    feed, outputs = ours(TRAIN), [tmp_path / "1.zip", tmp_path / "2.zip"]
    for other, output in zip((tmp_path / "region.zip", write(files=files)), outputs, strict=True):
        lines = command("merge", feed, other, "-o", output).stdout.splitlines()
    assert outputs[0].read_bytes() == outputs[1].read_bytes()
    assert lines[1:7] == [
        "  Trains     1 replaced, 0 continued, 7 unmatched",
        "  Stations   2 joined",
        "  Transfers  0 carried over, 0 lost",
        "  Ids        0 changed",
        "  Unmatched:",
        "    Os 0 Stop a 10:00 – Stop b (trip t0): we have no such train",
    ]
    assert lines[11] == "    and 2 more, which --json lists"
    assert "  GTFS, gtfs-kit read-back: 0 errors, 0 warnings" in lines


@pytest.mark.parametrize(
    ("table", "old", "new", "code"),
    [
        ("stop_times.txt", "x,2", "nowhere,2", "foreign_key_violation"),
        ("stop_times.txt", "bus,08:15:00", "bus,soon", "invalid_time"),
        ("stop_times.txt", "1,08:00:00", "1,soon", "invalid_time"),
        ("calendar_dates.txt", "S1,20260603", "S1,3.6.2026", "invalid_date"),
        ("stops.txt", "Stop x,50.03045", "Stop x,north", "invalid_float"),
    ],
)
def test_an_error_of_an_input_is_named_as_that_feeds_and_stops_nothing(run, table, old, new, code):
    files = region(*TRIPS)
    result = run(files | {table: files[table].replace(old, new)})
    assert result.exit_code == 0, result.output
    assert f"input-2 has the error {code}" in result.stderr


def test_an_error_that_merging_made_is_not_published(run, monkeypatch):
    monkeypatch.setattr(
        feeds, "without_orphans", lambda tables, _: tables | {"routes": tables["routes"][1:]}
    )
    assert "is not published, as it would be invalid" in run(region(*TRIPS)).stderr


def test_a_fault_in_their_feed_info_is_a_warning(run):
    info = "feed_publisher_name,feed_publisher_url,feed_lang,feed_start_date\nK,https://a.cz,sk,start_date"
    result = run(region(*TRIPS, feed_info=info))
    assert (result.exit_code, result.stderr.count("Warning")) == (0, 1)
    assert "impossible feed_start_date 'start_date'" in result.stderr


@pytest.mark.parametrize("zone", ["Europe/Kyiv", "Africa/Lagos", "Nowhere"])
def test_a_zone_with_another_clock_is_refused(run, zone):
    result = run(region(*TRIPS, agency=AGENCY.replace("Europe/Prague", zone)))
    assert f"its time zone '{zone}' does not have the clock of Europe/Prague" in result.stderr


@pytest.mark.parametrize(
    ("limit", "named"), [("GTFS_TABLE_BYTES", "big.bin"), ("GTFS_FEED_BYTES", "the whole feed")]
)
def test_a_file_or_a_feed_past_its_limit_is_refused(run, monkeypatch, limit, named):
    monkeypatch.setattr(limits, limit, 1 << 20)
    result = run(region(*TRIPS) | {"big.bin": bytes(1 + (1 << 20))})
    assert f"{named} is over the limit of 1 MB" in result.stderr


def test_a_table_with_semicolons_is_refused(run):
    files = region(*TRIPS)
    result = run(files | {"trips.txt": files["trips.txt"].replace(",", ";")})
    assert "trips.txt has no column trip_id" in result.stderr


def test_the_output_is_neither_an_input_nor_a_folder(ours, write, tmp_path):
    feed, other = ours(TRAIN), write(files=region(*TRIPS))
    for output in feed / "gtfs.zip", tmp_path:
        assert command("merge", feed, other, "-o", output).exit_code == 2
