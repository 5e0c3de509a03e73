import os
import subprocess

import pytest

from tests.support.messages import path
from tests.support.running import PROGRAM, command
from tests.support.shared import EXAMPLE


def test_warnings_go_to_standard_error(write, stations, tmp_path):
    inputs = write(path(), "<CZPTTCISMessage>")
    result = command("convert", inputs, "--stations", stations, "-o", tmp_path / "out", "--jobs=1")
    assert "message_skipped" in result.stderr
    assert "Published" in result.stdout
    assert "Warning" not in result.stdout


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["convert", *EXAMPLE, "-o", "out", "--no-validate"], 0),
        (["explain", *EXAMPLE, "--train=801"], 1),
        (["--help"], 1),
    ],
)
@pytest.mark.slow
def test_a_full_standard_output(tmp_path, arguments, status):
    with open("/dev/full", "wb") as full:
        run = subprocess.run(
            [*PROGRAM, *arguments], stdout=full, stderr=subprocess.PIPE, cwd=tmp_path, text=True
        )
    assert run.returncode == status
    assert "Traceback" not in run.stderr
    assert ("standard output: No space left" in run.stderr) == bool(status)


@pytest.mark.skipif(os.name != "posix", reason="it closes a descriptor")
def test_it_publishes_with_standard_error_closed(tmp_path):
    words = [*PROGRAM, "convert", *EXAMPLE, "-o", tmp_path, "--jobs", "2"]
    run = subprocess.run(words, stdout=subprocess.DEVNULL, preexec_fn=lambda: os.close(2))
    assert run.returncode == 0
    assert (tmp_path / "gtfs.zip").is_file()
