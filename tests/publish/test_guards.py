"""Warnings about a valid feed, and what --strict refuses."""

import errno
import os
from contextlib import nullcontext
from pathlib import Path

import pytest

from cis2gtfs import ConversionError, SettingsError
from tests.support.messages import WEEK, at, cancellation, path, system
from tests.support.packing import zipped
from tests.support.running import Output

TRAINS = [path(days=WEEK, core=f"PATH{n}", number=n) for n in range(1, 9)]
NEW_YEAR = {"year": 2027, "created": "2026-12-10T10:00:00"}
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
    assert convert(*TRAINS, today=today, validate=False, max_age_days=200).warnings == warnings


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
    result = convert(
        path(days="2027-01-01..2027-01-31", **NEW_YEAR), output=folder, today="2026-12-20"
    )
    assert not result.warnings


REFUSED = {
    "message_skipped": ([*TRAINS, "<CZPTTCISMessage>"], {}),
    "path_rejected": ([*TRAINS, path("A 09:00, B 08:00", core="BACK")], {}),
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


BROKEN = "<CZPTTCISMessage>"


@pytest.mark.parametrize("allow", ["message_skipped", "message_skipped=2", {"message_skipped": 5}])
def test_allow(convert, allow):
    assert convert(*TRAINS, BROKEN, BROKEN, strict=True, allow=allow).counts["message_skipped"] == 2


def test_the_refusal_prints_the_flag(convert):
    with pytest.raises(ConversionError, match=r"add --allow message_skipped=2$"):
        convert(*TRAINS, BROKEN, BROKEN, strict=True, allow=["message_skipped=1"])
    with pytest.raises(SettingsError, match="Did you mean 'message_skipped'"):
        convert(*TRAINS, allow=["message_skiped"])


_ARCHIVE = zipped({"PA_1.xml": path(core="LOST", number=99)})


@pytest.mark.parametrize(
    "content", [_ARCHIVE[:-30], _ARCHIVE[:60] + b"????" + _ARCHIVE[64:], b"", b"<html></html>"]
)
def test_allowing_skipped_messages_never_covers_an_archive(convert, content):
    with pytest.raises(ConversionError, match=r"because of archive_unreadable \(1\)\."):
        convert(*TRAINS, files={"JR2026.zip": content}, strict=True, allow=["message_skipped"])


_OTHER = {"days": "2026-05-20", "core": "OTHER", "operator": "3189", "parameters": [system(80)]}
ELSEWHERE = {
    "path_rejected": [path("A 09:00, B 08:00", **_OTHER)],
    "unknown_traffic_type": [path(traffic="ZZ", **_OTHER)],
    "section_not_found": [path(**_OTHER), cancellation("2026-05-20", "OTHER", section="GH")],
}


@pytest.mark.parametrize("code", ELSEWHERE)
@pytest.mark.parametrize("only", [{"from_date": "2026-05-21"}, {"operators": "ČD"}, {"ids": "PID"}])
def test_a_finding_outside_the_filters_does_not_refuse(convert, code, only):
    messages = [path(days=WEEK, parameters=[system(11)]), *ELSEWHERE[code]]
    assert code in convert(*messages, strict=True, validate=False, **only).warnings
    with pytest.raises(ConversionError, match=code):
        convert(*messages, strict=True)


def test_a_broken_file_of_a_year_outside_the_window_does_not_refuse(convert):
    files = {"cancel_PA_0054_X_00_2025_20250601.xml.zip": BROKEN}
    assert convert(*TRAINS, files=files, strict=True, from_date="2026-01-01").trips
    with pytest.raises(ConversionError, match="message_skipped"):
        convert(*TRAINS, files=files, strict=True)


OLD_YEAR = [path(days="2026-12-01..2026-12-12", core=f"P{n}", number=n) for n in range(1, 5)]
EARLY_CHANGE = path(days="2026-12-13..2027-03-01", core="EARLY", **NEW_YEAR)


@pytest.mark.parametrize("today", ["2026-12-11", "2026-12-13"])
def test_an_early_change_is_not_a_new_year(convert, today):
    with pytest.raises(ConversionError, match="feed_ended") as error:
        convert(*OLD_YEAR, EARLY_CHANGE, from_date="2026-12-13", today=today, strict=True)
    assert error.value.report["verdict"] == "failed"


def test_the_feed_ends_with_full_service(convert):
    result = convert(*OLD_YEAR, EARLY_CHANGE)
    assert result.gtfs.column("feed_info", "feed_end_date") == ["20261212"]
    assert result.on("2027-03-01")


def test_a_feed_that_ends_where_it_was_asked_to_is_not_running_out(convert):
    assert not convert(*TRAINS, to_date="today+2", today="2026-06-01", max_age_days=200).warnings


def test_changes_without_their_archive(convert):
    changes = [path(days=WEEK, core=f"R{n}", replaces=f"PATH{n}", number=n) for n in range(1, 5)]
    with pytest.raises(ConversionError, match="changes_without_paths"):
        convert(*changes, strict=True)
    assert not convert(*changes, *TRAINS, strict=True).warnings


@pytest.mark.parametrize(("today", "stale"), [("2026-01-15", False), ("2026-01-16", True)])
def test_old_input_warns_and_an_old_download_refuses(convert, today, stale):
    misdated = cancellation(created="2031-01-01T00:00:00")
    assert convert(*TRAINS, misdated, today=today, strict=True).warnings == (
        {"message_dated_ahead"} | ({"input_stale"} if stale else set())
    )
    state = {".download.json": '{"format": 1, "complete": true, "archives": {}}'}
    with pytest.raises(ConversionError, match="download_stale") if stale else nullcontext():
        convert(*TRAINS, misdated, files=state, today=today, strict=True)


@pytest.mark.parametrize("format", ["all", "gtfs"])
def test_with_the_previous_gtfs_spoilt_another_file_tells_of_the_loss(convert, format):
    folder = convert(*TRAINS, format=format).folder
    (folder / "gtfs.zip").write_bytes(b"junk")
    for _night in range(2):
        with pytest.raises(ConversionError, match="fewer_trips"):
            convert(TRAINS[0], output=folder, format=format, strict=True)


def test_a_new_year_does_not_hide_the_loss_of_the_old(convert):
    new = [
        path(days="2026-12-13..2027-12-11", core=f"N{n}", number=n, **NEW_YEAR) for n in range(1, 5)
    ]
    folder = convert(*OLD_YEAR, *new, today="2026-12-01").folder
    assert "fewer_trips" in convert(*new, output=folder, today="2026-12-01").warnings


@pytest.mark.parametrize("locked", ["netex.zip", "gtfs.zip"])
def test_the_feeds_are_replaced_together_or_not_at_all(convert, monkeypatch, locked):
    first, replace = convert(*TRAINS), os.replace
    before = first.feeds

    def refusing(source, target):
        if Path(target).name == locked:
            raise PermissionError(errno.EACCES, "Permission denied", source, None, target)
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    with pytest.raises(ConversionError, match=f"{locked}.*permissions") as error:
        convert(*TRAINS[1:], output=first.folder)
    assert "space" not in str(error.value)
    assert (first.feeds, Output(first.folder).report["verdict"]) == (before, "failed")


@pytest.mark.parametrize(("known", "warned"), [(5, True), (6, False)])
def test_over_a_third_of_the_changes_must_lack_their_path(convert, known, warned):
    absent = [cancellation(core=f"ABSENT{n}") for n in range(3)]
    present = [cancellation(f"2026-06-0{day}") for day in range(1, known + 1)]
    result = convert(path(days=WEEK), *absent, *present)
    assert ("changes_without_paths" in result.warnings) == warned


@pytest.mark.parametrize(
    "window", [{"to_date": "2026-06-02"}, {"from_date": "2026-06-06"}], ids=["to", "from"]
)
def test_days_outside_the_window_are_no_loss_of_trips(convert, window):
    folder = convert(*TRAINS, format="gtfs", validate=False).folder
    assert "fewer_trips" not in convert(*TRAINS, output=folder, format="gtfs", **window).warnings
    lost = convert(*TRAINS[:4], output=folder, format="gtfs", **window)
    assert lost.details("fewer_trips")[0].startswith("8 trips against 16, from ")


@pytest.mark.parametrize(("today", "warned"), [("2026-01-15", False), ("2026-01-16", True)])
def test_the_newest_message_may_be_fourteen_days_old(convert, today, warned):
    result = convert(*TRAINS, today=today, format="gtfs", validate=False)
    assert ("input_stale" in result.warnings) == warned


def test_the_loss_of_trips_is_told_with_its_counts_and_days(convert):
    folder = convert(*TRAINS).folder
    assert convert(*TRAINS[:2], output=folder, today="2026-06-03").details("fewer_trips") == [
        "10 trips against 40, from 2026-06-03 to 2026-06-07"
    ]


@pytest.mark.parametrize("format", ["gtfs", "netex"])
def test_the_previous_feed_itself_is_read_and_its_report_is_only_the_fallback(convert, format):
    folder = convert(*TRAINS, format=format).folder
    (folder / "report.json").unlink()
    result = convert(*TRAINS[:2], output=folder, format=format)
    assert [e["file"] for e in result.examples("fewer_trips")] == [str(folder / f"{format}.zip")]
    assert "previous_feed_ignored" not in result.counts


def test_the_last_report_counts_trips_and_not_vehicles(convert):
    points = [at("A", "08:00", line=1), at("B", "08:10", line=2), at("C", "08:20")]
    folder = convert(path(points, WEEK), format="gtfs").folder
    (folder / "gtfs.zip").write_bytes(b"")
    (detail,) = convert(TRAINS[0], output=folder, format="gtfs").details("fewer_trips")
    assert detail.startswith("7 trips against 14,")


def test_a_netex_feed_alone_is_not_compared_and_the_report_says_why(convert):
    first = convert(*TRAINS, format="netex")
    assert first.report["changes"] is None
    changes = convert(*TRAINS, output=first.folder).report["changes"]
    assert not changes["compared"] and "gtfs.zip" in changes["skipped_because"]


@pytest.mark.parametrize(("last", "refused"), [("2026-12-11", False), ("2026-12-12", True)])
def test_a_broken_file_concerns_the_eve_of_its_year(convert, last, refused):
    files = {"cancel_PA_0054_X_00_2027_20270601.xml.zip": BROKEN}
    with pytest.raises(ConversionError, match="message_skipped") if refused else nullcontext():
        assert convert(*OLD_YEAR, files=files, strict=True, to_date=last).trips


QUICK = {"format": "gtfs", "validate": False, "max_age_days": 999}


@pytest.mark.parametrize(
    ("today", "last", "warnings"),
    [
        ("2026-06-03", "2026-06-03", set()),
        ("2026-06-03", "2026-06-07", set()),
        ("2026-06-03", "2026-06-08", {"feed_ends_soon"}),
        ("2026-06-04", "2026-06-03", {"feed_ended"}),
    ],
)
def test_an_end_is_as_asked_from_today_to_the_last_day_of_service(convert, today, last, warnings):
    assert convert(*TRAINS, today=today, to_date=last, **QUICK).warnings == warnings


def test_a_feed_of_one_day_that_is_far_ahead_has_not_ended(convert):
    assert not convert(path(), **QUICK).warnings


def test_past_days_of_the_window_are_no_loss_of_trips(convert):
    folder = convert(*TRAINS, **QUICK).folder
    gone = [cancellation("2026-06-01..2026-06-04", f"PATH{n}") for n in range(1, 9)]
    options = {"output": folder, "today": "2026-06-05", "from_date": "2026-06-01"}
    assert "fewer_trips" not in convert(*TRAINS, *gone, **options, **QUICK).warnings


def test_a_feed_of_the_past_is_compared_on_the_days_that_both_span(convert):
    folder = convert(*TRAINS, **QUICK).folder
    fewer = path(days="2026-06-02 2026-06-04")
    assert convert(fewer, output=folder, today="2026-07-01", **QUICK).details("fewer_trips") == [
        "2 trips against 24, from 2026-06-02 to 2026-06-04"
    ]


@pytest.mark.parametrize(("usual", "warned"), [(10, True), (11, False)])
def test_the_stragglers_of_another_year_may_go(convert, usual, warned):
    trains = [path(days="2026-12-01..2026-12-12", core=f"P{n}", number=n + 1) for n in range(usual)]
    folder = convert(*trains, path(days="2026-12-13", core="EARLY", **NEW_YEAR), **QUICK).folder
    assert ("fewer_trips" in convert(*trains, output=folder, **QUICK).warnings) == warned
