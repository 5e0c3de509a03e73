"""Commit 4e51be6 wrote release-0.1.0/, and 414620a wrote release-414620a/. Never edit them."""

import json
import shutil
from pathlib import Path

import pytest

RELEASE = Path(__file__).parent / "release-0.1.0"
INTERFACE = json.loads((RELEASE / "interface.json").read_bytes())
SECOND_RELEASE = RELEASE.with_name("release-414620a")
SECOND = json.loads((SECOND_RELEASE / "interface.json").read_bytes())


@pytest.fixture
def stored(tmp_path):
    """A user's files, as that release left them."""
    return shutil.copytree(RELEASE, tmp_path / "stored")


@pytest.fixture
def second(stored, monkeypatch):
    """The same files with what the second release added, as the working folder."""
    monkeypatch.chdir(stored)
    return shutil.copytree(SECOND_RELEASE, stored, dirs_exist_ok=True)
