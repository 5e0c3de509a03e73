"""Installed outside the checkout, the package converts the example."""

import os
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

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


def test_every_package_that_the_code_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    sources = "".join(file.read_text("utf-8") for file in (ROOT / "cis2gtfs").rglob("*.py"))
    imported = re.findall(
        r"(?m)^ *(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?:$| as ))", sources
    )
    modules = set(map("".join, imported)) - sys.stdlib_module_names - {"cis2gtfs"}
    makers = packages_distributions()
    assert "lxml" in modules
    assert [
        name for name in modules if not set(map(canonicalize_name, makers[name])) & declared
    ] == []


@pytest.mark.parametrize(("python", "release"), [("3.14", "2.3.5"), ("3.15", "2.5.2")])
def test_each_python_may_take_a_numpy_that_has_wheels_for_it(python, release):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [Requirement(line) for line in project["dependencies"] if line.startswith("numpy")]
    (holding,) = (r for r in wanted if r.marker.evaluate({"python_version": python}))
    assert release in holding.specifier
