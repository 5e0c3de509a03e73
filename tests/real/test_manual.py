"""The manual's commands, run as they are written on a part of the national timetable."""

import re
import shlex
import shutil
import zipfile
from datetime import datetime
from pathlib import Path

import pytest

from cis2gtfs.cli import cli
from tests.support import shared as data
from tests.support.running import command
from tests.support.shared import EXAMPLE, EXAMPLES, ROOT, shared
from tests.test_docs import PAGES

pytestmark = pytest.mark.slow

# All trains of what the manual names, and of the station that "praha hl" also fits.
NAMED = re.compile("Hlubočepy|Tišnov|Otrokovice|Number>5271<".encode())


class InJune(datetime):
    @classmethod
    def now(cls, tz=None):
        return datetime(2026, 6, 1, 12, tzinfo=tz)


def commands(page):
    for block in re.findall(r"(?s)```sh\n(.*?)```", page.read_text("utf-8")):
        for line in re.split(r"\n| && ", block):
            if line.startswith("cis2gtfs ") and "INPUT..." not in line:
                yield tuple(shlex.split(line.partition(" > ")[0], comments=True)[1:])


def test_every_command_of_the_manual_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("cis2gtfs.base.days.datetime", InJune)
    shutil.copytree(EXAMPLES, "examples")
    shutil.copytree(shared(data.SCHEMA), "schema")
    for folder in "data/reference", "public", "loaded", "last-week":
        Path(folder).mkdir(parents=True)
    with zipfile.ZipFile(shared(data.ANNUAL)) as whole, zipfile.ZipFile("JR2026.zip", "w") as part:
        for name in whole.namelist():
            if NAMED.search(message := whole.read(name)):
                part.writestr(name, message)
    shutil.copy("JR2026.zip", "data")
    for made, inputs, copies in (
        ("old", ["data"], ["old.zip", "stary.zip", "loaded", "last-week"]),
        ("other", EXAMPLE, ["region.zip", "kraj.zip", "neighbour.zip"]),
    ):
        command("convert", *inputs, "-o", made, "--format", "gtfs", "--no-validate")
        for copy in copies:
            shutil.copy(f"{made}/gtfs.zip", copy)
    # The other pages go on from what the READMEs made.
    pages = sorted(PAGES, key=lambda page: page.parent != ROOT)
    written = dict.fromkeys(words for page in pages for words in commands(page))
    assert {words[0] for words in written} == cli.commands.keys()
    for words in written:
        words = [word.replace("JR*", "JR2026") for word in words]
        if "--netex-schema" in words:
            (schema,) = Path("schema").rglob(Path(words[-1]).name)
            words[-1] = schema
        if words[0] == "fetch" or "--watch" in words:
            # One needs the network and the other never ends, so they are only parsed.
            cli.commands[words[0]].make_context(words[0], words[1:])
        else:
            result = command(*words)
            assert result.exit_code == 0, f"{words}: {result.output}"
