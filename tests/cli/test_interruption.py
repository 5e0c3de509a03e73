"""Ctrl-C, a kill or a dying worker leaves whole outputs, no process and no obstacle."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil
import pytest

from tests.support.messages import path
from tests.support.running import PROGRAM, command

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals"),
]


@pytest.fixture
def before(convert):
    return convert(path())


@pytest.fixture
def arguments(before, write, stations):
    messages = write(*(path(core=f"PATH{n}", number=n, line=n) for n in range(1, 200)))
    return ["convert", messages, "--stations", stations, "-o", before.folder, "--jobs=2"]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def started(arguments, stage):
    """A conversion that has reached the stage, and its workers if it has any by then."""
    process = psutil.Popen(
        [*PROGRAM, *arguments],
        stderr=subprocess.PIPE,
        text=True,
        # Tests that run in the background would pass on their deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert any(line.startswith(stage) for line in process.stderr)
    while stage == "Validating GTFS" and not process.children():
        assert process.poll() is None
        time.sleep(0.005)
    return process, process.children()


def assert_gone(workers):
    def alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 30
    while any(map(alive, workers)):
        assert time.monotonic() < deadline, "a worker outlived the conversion"
        time.sleep(0.02)


@pytest.mark.parametrize("stage", ["Reading", "Writing GTFS", "Validating GTFS"])
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal(before, arguments, stage, name):
    earlier = contents(before.folder)
    process, workers = started(arguments, stage)
    process.send_signal(getattr(signal, name))
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode != 0
    assert_gone(workers)
    assert contents(before.folder) == earlier
    if name == "SIGKILL":
        assert command(*arguments, "--no-validate").exit_code == 0
    assert {entry.name for entry in before.folder.iterdir()} == earlier.keys()


def test_a_dying_worker(before, arguments):
    earlier = before.feeds
    process, _ = started(arguments, "Validating GTFS")
    while process.poll() is None:  # One that is only being prepared is replaced.
        with suppress(psutil.NoSuchProcess):
            for worker in process.children():
                worker.kill()
        time.sleep(0.01)
    said = process.communicate()[1]
    assert process.returncode == 1
    assert "A worker process died" in said
    assert "Traceback" not in said
    assert before.feeds == earlier


def test_two_runs_do_not_share_an_output_folder(arguments):
    process, _ = started(arguments, "Reading")
    process.suspend()
    second = command(*arguments)
    process.resume()
    process.communicate()
    assert (process.returncode, second.exit_code) == (0, 1)
    assert "another cis2gtfs is writing here" in second.output


def test_one_job_stops_in_the_middle_of_the_listing(tmp_path, monkeypatch, request):
    months = [tmp_path / f"messages/{month:02}" for month in range(1, 13)]
    for month in months:
        month.mkdir(parents=True)
    listed, scandir = [], os.scandir

    def interrupted(folder):
        if str(folder) in map(str, months):
            listed.append(folder)
            if len(listed) == 1:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGTERM)
        return scandir(folder)

    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)  # As the program does.
    request.addfinalizer(lambda: signal.signal(signal.SIGTERM, handler))
    monkeypatch.setattr(os, "scandir", interrupted)
    assert command("convert", tmp_path / "messages", "-o", tmp_path / "out", "--jobs=1").exit_code
    assert len(listed) == 1
