"""On QEMU's default processor, which lacks AVX2 and SSE4, no command dies."""

import platform
import shutil
import subprocess
import sys

import pytest

from tests.support.messages import MONDAY, WEEK, path
from tests.support.running import PROGRAM, Output

# A host may name its own processor to OpenBLAS, and that is not true of the imitated one.
QEMU = "qemu-x86_64", "-cpu", "qemu64", "-U", "OPENBLAS_CORETYPE"
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"),
        reason="needs qemu-x86_64 on an x86-64 machine",
    ),
]


def on_old_processor(*arguments):
    words = [*QEMU, *PROGRAM, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True)


def test_the_libraries_for_checks_and_shapes_load():
    script = "import gtfs_guru, scipy.sparse.csgraph, shapely"
    assert subprocess.run([*QEMU, sys.executable, "-c", script]).returncode == 0


def test_a_later_night_publishes_and_names_the_remedy(convert, write, stations):
    folder = convert(path(days=WEEK)).folder
    later = write(path("A 09:00, C 09:20", WEEK))
    options = "--stations", stations, "--today", "2026-01-01", "--strict", "--no-validate"
    run = on_old_processor("convert", later, "-o", folder, "--jobs", 1, *options)
    assert run.returncode == 0, run.stderr
    result = Output(folder)
    assert result.on(MONDAY) == ["A 09:00, C 09:20"]
    assert "polars[rtcompat]" in result.report["changes"]["skipped_because"]


@pytest.mark.parametrize("words", ["diff . .", "departures . --csv", "validate ."])
def test_a_command_that_reads_a_feed_names_the_remedy(convert, monkeypatch, words):
    monkeypatch.chdir(convert(path()).folder)
    run = on_old_processor(*words.split())
    assert (run.returncode, "polars[rtcompat]" in run.stderr) == (1, True), run.stderr
