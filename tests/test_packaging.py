"""Installed outside the checkout, the package converts the example."""

import os
import subprocess
import sys

import pytest

from tests.support.running import Output
from tests.support.shared import EXAMPLE, ROOT

pytestmark = pytest.mark.slow

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed(tmp_path, source):
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, ROOT, "-w", tmp_path], check=True)
        (package,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy is not a git checkout")
    subprocess.run([*PIP, "install", *OFFLINE, package, "--target", tmp_path / "site"], check=True)
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    where = "from cis2gtfs.reference.bundled import MAPPINGS; print(MAPPINGS)"
    mappings = subprocess.check_output([sys.executable, "-c", where], text=True, **elsewhere)
    assert mappings.strip() == str((tmp_path / "site/cis2gtfs/mappings").resolve())
    (program,) = tmp_path.glob("site/bin/cis2gtfs*")
    subprocess.run([program, "convert", *EXAMPLE, "-o", "out"], check=True, **elsewhere)
    assert list(Output(tmp_path / "out").feeds) == ["gtfs.zip", "netex.zip"]
