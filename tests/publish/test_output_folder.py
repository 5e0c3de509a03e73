"""What is written, checked and moved, and what stays in the output folder."""

import errno
import json
import os
from pathlib import Path

import pytest

from cis2gtfs import ConversionError, Settings
from cis2gtfs.base.progress import Stages
from cis2gtfs.pipeline import run
from cis2gtfs.publish import write as writing
from tests.support.messages import WEEK, at, cancellation, dates, path

QUICK = {"format": "gtfs", "validate": False}
TRAINS = [path(days=WEEK, core=f"PATH{n}", number=n) for n in range(1, 9)]


def names(folder):
    return sorted(file.name for file in folder.iterdir())


@pytest.fixture
def lock(monkeypatch):
    """Makes one file of the output folder impossible to replace."""

    def lock(name, replace=os.replace):
        def refusing(source, target):
            if Path(target).name == name:
                raise PermissionError(errno.EACCES, "Permission denied", source, None, target)
            replace(source, target)

        monkeypatch.setattr(os, "replace", refusing)

    return lock


def test_a_first_feed_is_taken_back_if_the_second_cannot_follow(convert, lock, tmp_path):
    lock("netex.zip")
    with pytest.raises(ConversionError, match="cannot write the output"):
        convert(path(), output=tmp_path / "out", validate=False)
    assert names(tmp_path / "out") == ["report.html", "report.json"]


def test_the_earlier_feed_comes_back_on_a_file_system_without_links(convert, lock, monkeypatch):
    first = convert(*TRAINS, validate=False)
    before = first.feeds

    def no_link(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "link", no_link)
    lock("netex.zip")
    with pytest.raises(ConversionError, match="Permission denied"):
        convert(*TRAINS[1:], output=first.folder, validate=False)
    assert first.feeds == before


def test_the_list_of_unplaced_stops_goes_when_all_are_placed(convert):
    lost = path([at("A", "07:00"), at("B", "07:10"), at("Nowhere", "08:10", code="CZ99999")])
    folder = convert(lost, max_unplaced_percent=50, **QUICK).folder
    assert "unplaced-stops.csv" in names(folder)
    convert(path(), output=folder, **QUICK)
    assert names(folder) == ["gtfs.zip", "report.html", "report.json"]


def test_a_feed_of_the_other_format_stays_and_is_named(convert):
    folder = convert(*TRAINS, validate=False).folder
    (left,) = convert(*TRAINS, output=folder, **QUICK).examples("previous_feed_ignored")
    assert (left["file"], left["detail"]) == (str(folder / "netex.zip"), "left from an earlier run")


def test_the_report_of_the_first_release_gives_its_trains_and_buses(convert, write):
    report = {"feeds": [{}], "days": [{"date": "2026-06-01", "trains": 3, "buses": 2}]}
    folder = write(files={"gtfs.zip": "", "report.json": json.dumps(report)})
    (detail,) = convert(path(), output=folder, **QUICK).details("fewer_trips")
    assert detail.startswith("1 trips against 5,")


def test_each_check_runs_and_each_step_is_announced(write, stations, tmp_path):
    other = path("G 09:00, H 09:10", core="OTHER", number=3)
    settings, steps = Settings(stations=[stations], jobs=1, today="2026-01-01"), []
    report = run(
        [write(path(), other)], settings, tmp_path / "out", Stages(lambda *s: steps.append(s))
    )
    assert [(check["format"], check["ran"]) for check in report["checks"]] == [
        *[("gtfs", True)] * 2,
        ("netex", True),
        ("netex", False),
    ]
    assert [step for step in steps if step[0].endswith(("GTFS", "NeTEx"))] == [
        ("Writing GTFS", 0, 0),
        ("Validating GTFS", 0, 0),
        ("Writing NeTEx", 1, 2),
        ("Writing NeTEx", 2, 2),
        ("Validating NeTEx", 2, 2),
    ]


def test_a_comparison_that_runs_out_of_memory_holds_back_no_feed(convert, monkeypatch):
    """With --jobs 1, which is the advice for little memory, it runs in the main process."""

    def exhausted(*_):
        raise MemoryError

    folder = convert(*TRAINS, **QUICK).folder
    monkeypatch.setattr("cis2gtfs.compare.reading.feed.read_feed", exhausted)
    result = convert(*TRAINS[1:], output=folder, jobs=1, **QUICK)
    assert (len(result.trips), result.report["changes"]["compared"]) == (7, False)
    assert "out of memory" in result.report["changes"]["skipped_because"]


def killed(*_):
    os._exit(9)


def test_nor_does_a_worker_that_is_killed_while_it_compares(convert, monkeypatch):
    folder = convert(*TRAINS, **QUICK).folder
    monkeypatch.setattr(writing, "changes_since", killed)
    result = convert(*TRAINS[1:], output=folder, jobs=2, **QUICK)
    assert len(result.trips) == 7
    assert "A worker process died" in result.report["changes"]["skipped_because"]


def test_the_report_lists_a_hundred_entries_in_each_of_a_hundred_groups(convert):
    """The first day loses 101 trains, and each of 100 further days loses one."""
    days = dates("2026-06-01..2026-09-09")
    base = [path(days=days, core=f"T{n}", number=n + 1) for n in range(202)]
    gone = [cancellation([days[max(n - 100, 0)]], f"T{n}") for n in range(201)]
    folder = convert(*base, **QUICK).folder
    groups = convert(*base, *gone, output=folder, **QUICK).report["changes"]["groups"]
    assert [len(group["entries"]) for group in groups] == [100, *[1] * 99, 0]
