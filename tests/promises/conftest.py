"""Commit 4e51be6 wrote release-0.1.0/. The other folders name their commits. Never edit them."""

import json
import shutil
from pathlib import Path

import pytest

RELEASE = Path(__file__).parent / "release-0.1.0"
INTERFACE = json.loads((RELEASE / "interface.json").read_bytes())
LATER = {
    commit: json.loads((RELEASE.with_name(f"release-{commit}") / "interface.json").read_bytes())
    for commit in ("414620a", "b88166e", "06b2463")
}


@pytest.fixture
def stored(tmp_path):
    """A user's files, as that release left them."""
    return shutil.copytree(RELEASE, tmp_path / "stored")


@pytest.fixture
def later(stored, monkeypatch):
    """Adds the files of a later release to those, and makes them the working folder."""

    def later(commit):
        monkeypatch.chdir(stored)
        return shutil.copytree(RELEASE.with_name(f"release-{commit}"), stored, dirs_exist_ok=True)

    return later
