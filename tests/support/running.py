"""Runs the product, through the Python API or the command line."""

import json
import os
import subprocess
import sys
from functools import cached_property

from click.testing import CliRunner

from cis2gtfs.cli import cli
from tests.support.feeds import Gtfs, Netex

PROGRAM = [sys.executable, "-m", "cis2gtfs"]


class Output:
    """An output folder."""

    def __init__(self, folder):
        self.folder = folder

    @cached_property
    def gtfs(self):
        return Gtfs(self.folder / "gtfs.zip")

    @cached_property
    def netex(self):
        return Netex(self.folder / "netex.zip")

    @cached_property
    def report(self):
        return json.loads((self.folder / "report.json").read_bytes())

    @property
    def feeds(self):
        return {feed.name: feed.read_bytes() for feed in sorted(self.folder.glob("*.zip"))}

    @property
    def counts(self):
        return {finding["code"]: finding["count"] for finding in self.report["findings"]}

    @property
    def warnings(self):
        return {f["code"] for f in self.report["findings"] if f["severity"] == "warning"}

    @property
    def outcomes(self):
        return {name: n for name, n in self.report["paths"].items() if n and name != "total"}

    @property
    def trips(self):
        return self.gtfs.tables["trips"]

    def examples(self, code):
        return [e for f in self.report["findings"] if f["code"] == code for e in f["examples"]]

    def details(self, code):
        return [example["detail"] for example in self.examples(code)]

    def on(self, day):
        return self.gtfs.on(day)


def command(*arguments):
    """Runs the command line in this process. An unhandled error fails the test."""
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def process(*arguments, env=None, **options):
    """Runs the command line in a process of its own."""
    return subprocess.run(
        [*PROGRAM, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONIOENCODING": "utf-8"} | (env or {}),
        **options,
    )
