"""`cis2gtfs diff --watch`."""

import os
import shutil
import signal
import subprocess
import time
from datetime import date, datetime, timedelta
from types import SimpleNamespace

import pytest

from cis2gtfs import ConversionError
from cis2gtfs.compare.realtime import watch as watching
from cis2gtfs.compare.realtime.files import Realtime
from tests.support import realtime as rt
from tests.support.feeds import PRAGUE
from tests.support.messages import cancellation
from tests.support.running import PROGRAM, command


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
@pytest.mark.slow
def test_it_follows_the_feed_through_a_fault_and_ends_cleanly(feeds, tmp_path, stop):
    old, new = feeds(cancellation("2026-06-03"))
    feed, file, log = tmp_path / "current.zip", tmp_path / "rt.pb", tmp_path / "log"
    options = "--today", "2026-06-01", "--realtime", file, "--watch", "0.1"

    def updates():
        return len(rt.trip_updates(rt.read_message(file))) if file.exists() else None

    def goes_on_writing():
        stamp = rt.read_message(file).header.timestamp
        eventually(lambda: rt.read_message(file).header.timestamp > stamp)
        assert stamp == pytest.approx(time.time(), abs=60)

    with log.open("wb") as output:
        arguments = [*PROGRAM, "diff", old.folder, feed, *options]
        process = subprocess.Popen(arguments, stdout=output, stderr=output)
    try:
        eventually(lambda: "No such file" in log.read_text())
        shutil.copyfile(new.gtfs.path, feed.with_suffix(".part")).replace(feed)
        eventually(lambda: updates() == 1)
        (junk := tmp_path / "junk").write_text("junk")
        junk.replace(feed)
        eventually(lambda: "not a zip file" in log.read_text())
        goes_on_writing()
        assert updates() == 1
        shutil.copyfile(old.gtfs.path, junk).replace(feed)
        eventually(lambda: updates() == 0)
        goes_on_writing()
        process.send_signal(stop)
        assert process.wait(30) == 0
    finally:
        process.kill()
    said = log.read_text()
    assert (said.count("Warning"), said.count("were compared"), len(said.splitlines())) == (2, 2, 4)
    assert not list(tmp_path.glob(".rt.pb*"))


def test_it_compares_again_when_the_day_changes(tmp_path, monkeypatch):
    today = datetime.now(PRAGUE).date()
    days, ticks = [today - timedelta(2), today], []

    def compare(*_):
        return Realtime(days.pop(0), "Europe/Prague", {}, {"realtime": b""}, [])

    def sleep(_):
        ticks.append(len(days))
        if len(ticks) == 4:
            raise KeyboardInterrupt

    monkeypatch.setattr(watching, "in_own_process", compare)
    monkeypatch.setattr(watching.time, "sleep", sleep)
    command("diff", tmp_path, tmp_path, "--realtime", tmp_path / "rt.pb", "--watch", 30)
    assert ticks == [1, 0, 0, 0]


def test_it_needs_a_file_to_write(tmp_path):
    result = command("diff", tmp_path, tmp_path, "--watch", 30)
    assert (result.exit_code, "Give it --realtime" in result.stderr) == (2, True)


def test_it_compares_again_when_the_previous_feed_appears(feeds, tmp_path, monkeypatch):
    previous, old = feeds(cancellation("2026-06-03"))
    later, file, counts = tmp_path / "previous.zip", tmp_path / "rt.pb", []

    def sleep(_):
        counts.append(len(rt.read_message(file).entity))
        if len(counts) == 2:
            raise KeyboardInterrupt
        shutil.copyfile(previous.gtfs.path, later)

    monkeypatch.setattr(watching, "in_own_process", lambda work, *given: work(*given))
    monkeypatch.setattr(watching.time, "sleep", sleep)
    options = "--today", "2026-06-01", "--trip-updates", file, "--previous", later, "--watch", 30
    assert "does not exist yet" in command("diff", old.folder, old.folder, *options).stderr
    assert counts == [0, 1]


@pytest.fixture
def played(tmp_path, monkeypatch):
    """Runs --watch by a clock of its own. Each step is a function that ends one of its sleeps."""

    def played(compare, *steps, file=tmp_path / "rt.pb", seconds=100):
        now, slept, waiting = [0], [], list(steps)

        def sleep(seconds):
            slept.append(seconds)
            now[0] += seconds
            if not waiting:
                raise KeyboardInterrupt
            waiting.pop(0)()

        def in_own_process(*_):
            now[0] += 10
            compare(now[0] - 10)
            return Realtime(date(2026, 6, 1), "Europe/Prague", {}, {"realtime": b""}, [])

        monkeypatch.setattr(watching, "in_own_process", in_own_process)
        monkeypatch.setattr(
            watching, "time", SimpleNamespace(monotonic=lambda: now[0], sleep=sleep)
        )
        options = "--today", "2026-06-01", "--realtime", file, "--watch", seconds
        return command("diff", tmp_path, tmp_path, *options).stderr, slept

    return played


def test_a_failed_comparison_is_tried_every_five_minutes_and_the_beat_is_kept(played):
    tried = []

    def compare(now):
        tried.append(now)
        raise ConversionError("Unreadable.")

    said, slept = played(compare, *[list] * 6)
    assert (tried, said.count("Unreadable.")) == ([0, 300, 600], 1)
    assert slept == [90, 100, 100, 90, 100, 100, 90]


def test_a_comparison_that_outlasts_the_interval_is_followed_by_no_sleep(played):
    assert played(lambda _: None, list, seconds=5)[1] == [0, 5]


def test_a_fault_that_comes_back_is_told_again(played, tmp_path):
    table = tmp_path / "trips.txt"

    def compare(_):
        if table.exists():
            raise ConversionError("Unreadable.")

    assert played(compare, table.touch, table.unlink, table.touch)[0].count("Unreadable.") == 2


def test_a_file_that_cannot_be_written_is_told_once_each_time_that_it_happens(played, tmp_path):
    (blocked := tmp_path / "public").touch()

    def block():
        shutil.rmtree(blocked)
        blocked.touch()

    said, _ = played(lambda _: None, list, blocked.unlink, block, list, file=blocked / "rt.pb")
    assert said.count("cannot write the output") == 2
