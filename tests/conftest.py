from itertools import count

import pytest

import cis2gtfs
from tests.support.messages import STATIONS_CSV
from tests.support.packing import as_bytes
from tests.support.running import Output

# Well before the made-up trains run, so that no feed has ended.
TODAY = "2026-01-01"


@pytest.fixture
def stations(tmp_path):
    path = tmp_path / "stations.csv"
    path.write_text(STATIONS_CSV, encoding="utf-8")
    return path


@pytest.fixture
def write(tmp_path):
    """Puts messages, or files by name, in a new folder."""
    numbers = count(1)

    def write(*messages, files=None):
        folder = tmp_path / f"input-{next(numbers)}"
        folder.mkdir()
        named = {f"{n:03}.xml": message for n, message in enumerate(messages, 1)} | (files or {})
        for name, content in named.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(as_bytes(content))
        return folder

    return write


@pytest.fixture
def convert(tmp_path, write, stations):
    """Converts messages to both feeds, validated, with the made-up stations."""
    numbers = count(1)

    def convert(*messages, files=None, inputs=None, output=None, **options):
        output = output or tmp_path / f"output-{next(numbers)}"
        defaults = {"stations": [stations], "jobs": 1, "today": TODAY}
        cis2gtfs.convert(inputs or write(*messages, files=files), output, **defaults | options)
        return Output(output)

    return convert
