"""Warnings about a valid feed, and what --strict refuses."""

import pytest

from cis2gtfs import ConversionError
from tests.support.messages import WEEK, at, cancellation, path
from tests.support.running import Output

TRAINS = [path(days=WEEK, core=f"PATH{n}", number=n) for n in range(1, 9)]
UNKNOWN = at("Nowhere", "08:10", code="CZ99999")


@pytest.mark.parametrize(
    ("today", "warnings"),
    [
        ("2026-05-31", set()),
        ("2026-06-01", {"feed_ends_soon"}),
        ("2026-06-07", {"feed_ends_soon"}),
        ("2026-06-08", {"feed_ended"}),
    ],
)
def test_the_end_of_the_feed(convert, today, warnings):
    assert convert(*TRAINS, today=today, validate=False).warnings == warnings


def test_one_late_train_does_not_hide_the_end(convert):
    many = [path(days=WEEK, core=f"PATH{n}", number=n) for n in range(1, 20)]
    result = convert(*many, path(days="2026-12-01", core="LATE"), today="2026-06-20")
    assert result.details("feed_ended") == ["its service ended on 2026-06-07"]


@pytest.mark.parametrize("format", ["gtfs", "netex"])
@pytest.mark.parametrize(("kept", "warnings"), [(6, set()), (5, {"fewer_trips"})])
def test_far_fewer_trips_than_the_previous_feed(convert, format, kept, warnings):
    folder = convert(*TRAINS, format=format).folder
    assert convert(*TRAINS[:kept], output=folder, format=format).warnings == warnings


def test_an_unreadable_previous_feed_is_replaced(convert, write):
    result = convert(*TRAINS, output=write(files={"gtfs.zip": "junk"}), strict=True)
    assert result.details("previous_feed_ignored")[0].startswith("unreadable")
    assert len(result.trips) == len(TRAINS)


def test_days_that_have_passed_are_not_compared(convert):
    folder = convert(*TRAINS, path(days="2027-01-01..2027-01-31", core="NEXT")).folder
    result = convert(path(days="2027-01-01..2027-01-31"), output=folder, today="2026-12-20")
    assert not result.warnings


REFUSED = {
    "message_skipped": ([*TRAINS, "<CZPTTCISMessage>"], {}),
    "path_rejected": ([*TRAINS, path("A 09:00, B 08:00", core="BACK")], {}),
    "stop_estimated": (
        [*TRAINS, path([at("A", "08:00"), UNKNOWN, at("C", "08:20")], core="X")],
        {},
    ),
    "stop_unplaced": (
        [*TRAINS, path([at("A", "07:00"), at("B", "07:10"), UNKNOWN], core="X")],
        {"max_unplaced_percent": 50},
    ),
    "fewer_trips": (TRAINS[:1], {}),
    "feed_ended": (TRAINS, {"today": "2026-07-01"}),
}


@pytest.mark.parametrize("code", REFUSED)
def test_strict_refuses_and_leaves_the_previous_feeds(convert, code):
    messages, options = REFUSED[code]
    first = convert(*TRAINS, strict=True)
    before = first.feeds
    with pytest.raises(ConversionError, match=f"--strict refuses .* {code}"):
        convert(*messages, output=first.folder, strict=True, **options)
    assert first.feeds == before
    assert Output(first.folder).report["verdict"] == "failed"
    assert code in convert(*messages, output=first.folder, **options).warnings


def test_ordinary_features_of_real_data_do_not_trip_strict(convert):
    result = convert(
        *TRAINS,
        TRAINS[0],
        cancellation(core="ABSENT"),
        path(core="DETOUR", replaces="GONE", line=9999, category=999),
        path([at("A", "09:00"), at("B", "09:10/09:05", steps_back=1), at("C", "09:20")], core="S"),
        path(core="EMPTY", traffic="C4"),
        files={"popis.pdf": b"%PDF"},
        strict=True,
    )
    assert result.report["verdict"] == "published"
