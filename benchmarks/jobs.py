"""The jobs of the benchmark, and what each needs before it runs."""

import argparse
import random
import shlex
import subprocess
import sys
import zipfile
from collections.abc import Callable
from datetime import date, timedelta
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from inputs import (
    build_blanks,
    build_changes,
    build_daily_trains,
    build_tenfold,
    build_tenfold_region,
)

BASELINE = """
import sys, zipfile
from lxml import etree
with zipfile.ZipFile(sys.argv[1]) as archive:
    for name in archive.namelist():
        if name.endswith(".xml"):
            etree.fromstring(archive.read(name))
"""
# Each is a method of Jobs, and stands here with the ceiling of its memory, if it has one.
CEILINGS = {
    "baseline": "",
    "peer": "",
    "night": "800 MB",
    "year": "1,100 MB",
    "explain": "",
    "gtfs": "",
    "all": "",
    "network": "all + 250 MB",
    "diff": "",
    "operator": "",
    "retimed": "600 MB",
    "unnumbered": "600 MB",
    "departures": "",
    "table": "",
    "merge": "1,000 MB",
    "merge_tenfold": "",
    "tenfold": "",
    "help": "",
    "blanks": "100 MB",
}
TONIGHT, NEW_FILES = date(2026, 10, 15), 600


class Job(NamedTuple):
    command: list
    # A folder that the job finds as its scratch folder. Without it, that starts empty.
    starts_from: Path | None = None
    status: int = 0


def run(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


class Jobs:
    """The jobs of the release that `python` has installed.

    `work` keeps the inputs. `made` is for what that release makes of them.
    """

    def __init__(
        self, python: str, options: argparse.Namespace, work: Path, made: Path, scratch: Path
    ) -> None:
        # Without -P, every Python would run the package in the working folder.
        self._program = [python, "-P", "-m", "cis2gtfs"]
        self._options, self._work, self._made, self._scratch = options, work, made, scratch
        self._archive, self._seed = options.archive, options.seed

    def _built(self, name: str, build: Callable[[Path], object]) -> Path:
        if not (path := self._work / name).exists():
            print(f"Building {name}...", file=sys.stderr)
            build(unfinished := path.with_name(f"partial-{name}"))
            unfinished.rename(path)
        return path

    def _convert(self, folder: Path, *arguments: object) -> list:
        stations = "--stations", self._options.stations
        return [*self._program, "convert", "-o", folder / "feed", *stations, *arguments]

    def _quick(self, folder: Path, *inputs: Path) -> list:
        return self._convert(folder, *inputs, "--format", "gtfs", "--no-validate")

    @cached_property
    def _changes(self) -> Path:
        return self._built(
            f"changes-{self._seed}", lambda to: build_changes(self._archive, to, self._seed)
        )

    def _year(self, folder: Path, today: date, *arguments: object) -> list:
        options = "--netex-schema", self._options.netex_schema, "--cache", folder / "cache"
        return self._convert(
            folder, self._archive, self._changes, *options, "--today", today, *arguments
        )

    @cached_property
    def _annual_feed(self) -> Path:
        run(*self._quick(self._made / "annual", self._archive))
        return self._made / "annual/feed/gtfs.zip"

    def baseline(self) -> Job:
        return Job([sys.executable, "-c", BASELINE, self._archive])

    def peer(self) -> Job:
        unpacked = self._built("unpacked", lambda to: zipfile.ZipFile(self._archive).extractall(to))
        places = {"input": unpacked, "output": self._scratch / "feed"}
        words = shlex.split(self._options.peer)
        return Job([unpacked if word == "{input}" else word.format(**places) for word in words])

    def night(self) -> Job:
        """Last night's run did not see some of the coming changes: their names were hidden."""
        coming = sorted(f for f in self._changes.glob("*/*") if f.parent.name > f"{TONIGHT:%Y-%m}")
        new, last_night = random.Random(self._seed).sample(coming, NEW_FILES), self._made / "night"
        try:
            for file in new:
                file.rename(file.with_name(f".{file.name}"))
            run(*self._year(last_night, TONIGHT - timedelta(1), "--from", "today"))
        finally:
            for file in self._changes.glob("*/.*"):
                file.rename(file.with_name(file.name[1:]))
        return Job(self._year(self._scratch, TONIGHT, "--from", "today"), last_night)

    def year(self) -> Job:
        return Job(self._year(self._scratch, TONIGHT))

    def explain(self) -> Job:
        options = "--stations", self._options.stations, "--cache", self._made / "explain"
        asked = "--train", 5001, "--date", TONIGHT
        run(
            *(
                command := [
                    *self._program,
                    "explain",
                    self._archive,
                    self._changes,
                    *options,
                    *asked,
                ]
            )
        )
        return Job(command)

    def gtfs(self) -> Job:
        return Job(self._quick(self._scratch, self._archive))

    def all(self) -> Job:
        schema = "--netex-schema", self._options.netex_schema
        return Job(self._convert(self._scratch, self._archive, *schema))

    def network(self) -> Job:
        return Job([*self.all().command, "--rail-network", self._options.rail_network])

    def diff(self) -> Job:
        days = [TONIGHT + timedelta(n) for n in range(7)]
        week = self._built(
            f"week-{self._seed}", lambda to: build_changes(self._archive, to, self._seed, days)
        )
        run(*self._quick(self._made / "week", self._archive, week))
        feeds, realtime = (
            (self._annual_feed, self._made / "week/feed"),
            self._scratch / "changes.pb",
        )
        return Job([*self._program, "diff", *feeds, "--today", TONIGHT, "--realtime", realtime])

    def operator(self) -> Job:
        run(*self._quick(self._made / "operator", self._archive), "--operator", 1154)
        feeds, realtime = (
            (self._annual_feed, self._made / "operator/feed"),
            self._scratch / "changes.pb",
        )
        return Job([*self._program, "diff", *feeds, "--today", TONIGHT, "--realtime", realtime])

    def retimed(self, numbered: bool = True) -> Job:
        feeds = (
            self._built(
                f"daily-{late}-{numbered}.zip",
                partial(build_daily_trains, minutes=late, numbered=numbered),
            )
            for late in (0, 3)
        )
        return Job([*self._program, "diff", *feeds, "--today", TONIGHT])

    def unnumbered(self) -> Job:
        return self.retimed(numbered=False)

    def departures(self) -> Job:
        asked = "--station", "Praha hlavní nádraží", "--date", TONIGHT
        return Job([*self._program, "departures", self._annual_feed, *asked])

    def table(self) -> Job:
        return Job([*self._program, "departures", self._annual_feed, "--date", TONIGHT, "--csv"])

    def merge(self, region: Path | None = None) -> Job:
        feeds = self._annual_feed, region or self._options.region
        return Job([*self._program, "merge", *feeds, "-o", self._scratch / "merged.zip"])

    def merge_tenfold(self) -> Job:
        build = partial(build_tenfold_region, self._options.region)
        return self.merge(self._built("tenfold-region.zip", build))

    def has(self, command: str) -> bool:
        """Whether this release has the command."""
        asked = [*self._program, command, "--help"]
        return not subprocess.run(asked, capture_output=True).returncode

    def tenfold(self) -> Job:
        large = self._built(
            f"tenfold-{self._seed}.zip", lambda to: build_tenfold(self._archive, to, self._seed)
        )
        return Job(self._quick(self._scratch, large))

    def help(self) -> Job:
        return Job([*self._program, "--help"])

    def blanks(self) -> Job:
        return Job(self._quick(self._scratch, self._built("blanks.xml.gz", build_blanks)), status=1)
