"""That release (commit 4e51be6) wrote release-0.1.0/, from made-up trains. Never edit it."""

import json
import shutil
from pathlib import Path

import pytest

RELEASE = Path(__file__).parent / "release-0.1.0"
INTERFACE = json.loads((RELEASE / "interface.json").read_bytes())


@pytest.fixture
def stored(tmp_path):
    """A user's files, as that release left them."""
    return shutil.copytree(RELEASE, tmp_path / "stored")
