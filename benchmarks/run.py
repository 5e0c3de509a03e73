"""Measures cis2gtfs against its targets, beside a baseline and, if given, a peer.

    python benchmarks/run.py JR2026.zip --stations SR70.csv --netex-schema DIR \\
        --peer 'other-converter {input} {output}'

Times are medians of whole-process wall time, with the jobs taken in turn. Memory is the peak sum
of the resident sets of all processes, sampled in a run of its own so that it costs no time.
"""

import argparse
import compileall
import os
import platform
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import psutil
from inputs import build_blanks, build_changes, build_tenfold

import cis2gtfs

BASELINE = """
import sys, zipfile
from lxml import etree
with zipfile.ZipFile(sys.argv[1]) as archive:
    for name in archive.namelist():
        if name.endswith(".xml"):
            etree.fromstring(archive.read(name))
"""
TARGETS = {
    "baseline": "",
    "peer": "",
    "gtfs": "1.6 B, 600 MB",
    "all": "5 B, 1,000 MB",
    "year": "12 B, 1,500 MB",
    "tenfold": "11 × gtfs",
    "help": "0.2 s",
    "blanks": "2 s, 100 MB",
}
# The exit status of the jobs that must be refused.
STATUS = {"blanks": 1}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("archive", type=Path, help="the annual archive")
    parser.add_argument("--stations", type=Path, required=True)
    parser.add_argument("--netex-schema", type=Path, required=True)
    parser.add_argument("--peer", help="a command line; {input} is the unpacked archive")
    parser.add_argument("--only", nargs="+", choices=list(TARGETS), default=list(TARGETS))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", type=Path, help="keep the built inputs here for the next time")
    return parser.parse_args()


def built(path: Path, build) -> Path:
    if not path.exists():
        print(f"Building {path.name}...", file=sys.stderr)
        partial = path.with_name(f"partial-{path.name}")
        build(partial)
        partial.rename(path)
    return path


def commands(options: argparse.Namespace, work: Path, output: Path) -> dict[str, list]:
    archive, seed = options.archive, options.seed
    program = [sys.executable, "-m", "cis2gtfs"]
    convert = [*program, "convert", "-o", output, "--stations", options.stations]
    gtfs = [*convert, "--format", "gtfs"]

    def peer() -> list:
        unpacked = built(work / "unpacked", lambda to: zipfile.ZipFile(archive).extractall(to))
        return [word.format(input=unpacked, output=output) for word in shlex.split(options.peer)]

    def year() -> list:
        changes = built(work / f"changes-{seed}", lambda to: build_changes(archive, to, seed))
        return [*gtfs, archive, changes]

    def tenfold() -> list:
        large = built(work / f"tenfold-{seed}.zip", lambda to: build_tenfold(archive, to, seed))
        return [*gtfs, large, "--no-validate"]

    jobs = {
        "baseline": lambda: [sys.executable, "-c", BASELINE, archive],
        "peer": peer,
        "gtfs": lambda: [*gtfs, archive, "--no-validate"],
        "all": lambda: [*convert, archive, "--netex-schema", options.netex_schema],
        "year": year,
        "tenfold": tenfold,
        "help": lambda: [*program, "--help"],
        "blanks": lambda: [*gtfs, built(work / "blanks.xml.gz", build_blanks)],
    }
    wanted = {"baseline", *options.only} - (set() if options.peer else {"peer"})
    return {name: job() for name, job in jobs.items() if name in wanted}


def measure(name: str, command: list, output: Path, memory: bool) -> float:
    """Megabytes at the peak, or seconds."""
    shutil.rmtree(output, ignore_errors=True)
    with tempfile.TemporaryFile() as log:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=log, stderr=subprocess.STDOUT)
        while memory and process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.02)
        if process.wait() != STATUS.get(name, 0):
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode(errors='replace')[-2000:]}")
        return peak / 1e6 if memory else time.perf_counter() - start


def main() -> None:
    options = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        work, output = options.work or Path(scratch), Path(scratch) / "output"
        work.mkdir(parents=True, exist_ok=True)
        jobs = commands(options, work, output)
        # As an installation does. The pass for memory then warms the file cache.
        compileall.compile_dir(Path(cis2gtfs.__file__).parent, quiet=1)
        memory = {
            name: measure(name, command, output, memory=True) for name, command in jobs.items()
        }
        times = {name: [] for name in jobs}
        for _ in range(options.runs):
            for name, command in jobs.items():
                times[name].append(measure(name, command, output, memory=False))
    medians = {name: statistics.median(values) for name, values in times.items()}
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Job | Median | Range | × B | Peak memory | Target |\n|---|---|---|---|---|---|")
    for name, median in medians.items():
        print(
            f"| {name} | {median:.2f} s | {min(times[name]):.2f}–{max(times[name]):.2f} s "
            f"| {median / medians['baseline']:.2f} | {memory[name]:,.0f} MB | {TARGETS[name]} |"
        )
    for slow in "peer", "tenfold":
        if {slow, "gtfs"} <= medians.keys():
            print(f"\n{slow} takes {medians[slow] / medians['gtfs']:.1f} times as long as gtfs.")


if __name__ == "__main__":
    main()
