from datetime import date

import pytest

from cis2gtfs import ConversionError
from cis2gtfs.gtfs import trips, validate
from tests.support.messages import WEEK, dates, path
from tests.support.packing import unzipped, zipped
from tests.support.running import Output


def test_the_feed_is_judged_as_of_its_first_day(convert):
    rules = convert(path(days="2020-06-01..2020-08-31")).report["checks"][0]
    assert (rules["name"], rules["ran"], rules["errors"]) == ("gtfs-guru", True, 0)
    assert not [notice for notice in rules["notices"] if "expir" in notice["code"]]


@pytest.mark.parametrize(
    ("expected", "fault"),
    [
        ({date(2026, 6, 1): 2}, "2026-06-01: 1 trips in the feed, 2 in the model"),
        ({date(2026, 5, 31): 1}, "2026-05-31: 0 trips in the feed, 1 in the model"),
    ],
)
def test_the_read_back_notices_another_number_of_trips(convert, expected, fault):
    check = validate.check_read_back(convert(path()).folder / "gtfs.zip", expected)
    assert check.errors[0].examples[0] == fault


def test_an_invalid_feed_replaces_nothing(convert, monkeypatch):
    first = convert(path(days=WEEK))
    before, sound = first.feeds, trips.stop_times
    monkeypatch.setattr(
        trips, "stop_times", lambda *given: (r.replace("CZ9", "XX9") for r in sound(*given))
    )
    with pytest.raises(ConversionError, match=r"gtfs\.zip is invalid.*foreign_key_violation"):
        convert(path("A 09:00, B 09:10", WEEK), output=first.folder)
    assert first.feeds == before
    assert Output(first.folder).report["verdict"] == "failed"


def test_unvalidated_feeds_say_so(convert):
    checks = convert(path(), validate=False).report["checks"]
    assert [(c["ran"], c["skipped_because"]) for c in checks] == [(False, "--no-validate")] * 4


@pytest.mark.parametrize("days", [WEEK, "2026-06-01 2026-07-15"], ids=["weekly", "dates"])
def test_the_read_back_notices_a_day_that_should_have_no_trip(convert, days):
    feed, expected = convert(path(days=days)).folder / "gtfs.zip", dict.fromkeys(dates(days), 1)
    assert validate.check_read_back(feed, expected).errors == []
    surplus = max(expected) if days != WEEK else date(2026, 6, 3)
    del expected[surplus]
    (error,) = validate.check_read_back(feed, expected).errors
    assert error.examples == [f"{surplus}: 1 trips in the feed, 0 in the model"]
    assert validate.check_read_back(feed, expected, other_days=False).errors == []


def test_a_service_without_trips_counts_for_nothing(convert, tmp_path):
    tables = unzipped(convert(path()).folder / "gtfs.zip")
    tables["calendar_dates.txt"] = b"service_id,date,exception_type\nunused,20260601,1\n"
    (feed := tmp_path / "feed.zip").write_bytes(zipped(tables))
    assert validate.check_read_back(feed, {date(2026, 6, 1): 1}).errors == []


def test_each_notice_is_counted_once_and_five_are_shown(convert, tmp_path):
    tables = unzipped(convert(path()).folder / "gtfs.zip")
    tables["trips.txt"] += b"".join(b"none,none,T%d,,,,,,,,\n" % n for n in range(3))
    (feed := tmp_path / "feed.zip").write_bytes(zipped(tables))
    notice = validate.check_rules(feed, date(2026, 6, 1)).notices["foreign_key_violation"]
    assert (notice.count, len(notice.examples)) == (6, 5)


def test_a_file_that_the_validator_cannot_open_is_an_error(tmp_path):
    assert [e.code for e in validate.check_rules(tmp_path / "absent.zip", None).errors] == [
        "unreadable_feed"
    ]
