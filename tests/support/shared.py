"""Published data and the EPIP schema, which are not in the repository."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
# The arguments with which `convert` takes the example.
EXAMPLE = EXAMPLES / "timetable", "--stations", EXAMPLES / "stations.csv"
_FOLDER = Path(os.environ.get("CIS2GTFS_TEST_DATA") or ROOT.parent / "shared").resolve()

ANNUAL = "data/2026/JR2026.zip"
CHANGES = "data/2022/2021-12"
SR70_2026 = "data/stations/SR70-2026-08-15.csv"
SR70_2022 = "data/stations/SR70-2022-10-15.csv"
SR70_2021 = "data/stations/SR70-2021-utf8.csv"
CODELISTS_2021 = "data/codelists-2021"
CODELISTS_2025 = "data/codelists-2025"
NETWORK = "data/track/data200-rail.geojson"
REGIONAL = "data/regional/idzk-2026-05-18.zip"
SCHEMA = "spec/epip"


def present(name):
    """In CI a folder of data must be whole, since a skip would hide that nothing was tried."""
    found = (_FOLDER / name).exists()
    if not found and os.environ.get("CI") and _FOLDER.is_dir():
        pytest.fail(f"{_FOLDER} lacks {name}; docs/development.md lists what belongs there")
    return found


def shared(name):
    """The path of a file, or a skip if it is absent."""
    if not present(name):
        pytest.skip(f"{name} is absent; docs/development.md says where real data goes")
    return _FOLDER / name
