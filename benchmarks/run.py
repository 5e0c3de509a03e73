"""Measures cis2gtfs beside a baseline and, if given, a peer and another release.

    python benchmarks/run.py JR2026.zip --stations SR70.csv --netex-schema DIR \\
        --rail-network lines.geojson --peer 'other-converter {input} {output}'

Times are medians of whole-process wall time, with the jobs taken in turn. Memory is the peak sum
of the resident sets of all processes, sampled in a run of its own so that it costs no time.
"""

import argparse
import compileall
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from jobs import CEILINGS, Job, Jobs

import cis2gtfs

# These do not run cis2gtfs.
NOT_COMPARED = "baseline", "peer"
MERGING = "merge", "merge_tenfold"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("archive", type=Path, help="the annual archive")
    parser.add_argument("--stations", type=Path, required=True)
    parser.add_argument("--netex-schema", type=Path, required=True)
    parser.add_argument("--rail-network", type=Path)
    parser.add_argument("--region", type=Path, help="a regional GTFS feed, for `merge`")
    parser.add_argument("--peer", help="a command line; {input} is the unpacked archive")
    parser.add_argument("--against", metavar="PYTHON", help="a Python with another release")
    parser.add_argument("--only", nargs="+", choices=list(CEILINGS), default=list(CEILINGS))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", type=Path, help="keep the built inputs here for the next time")
    return parser.parse_args()


def resident_bytes(process: psutil.Process) -> int:
    """A child that has not started its own program yet shows its parent's memory as its own."""
    own = process.cmdline()
    started = [child for child in process.children(recursive=True) if child.cmdline() != own]
    return sum(member.memory_info().rss for member in (process, *started))


def warm(job: Job) -> None:
    """Reads the job's inputs. A virtual machine may drop them from its file cache in minutes."""
    for path in (word for word in job.command if isinstance(word, Path)):
        for file in filter(Path.is_file, (path, *path.rglob("*"))):
            file.read_bytes()


def measure(job: Job, scratch: Path, memory: bool) -> float:
    """Megabytes at the peak, or seconds."""
    shutil.rmtree(scratch, ignore_errors=True)
    if job.starts_from:
        shutil.copytree(job.starts_from, scratch)
    warm(job)
    command = list(map(str, job.command))
    with tempfile.TemporaryFile() as log:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=log, stderr=subprocess.STDOUT)
        while memory and process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, resident_bytes(process))
            time.sleep(0.02)
        if process.wait() != job.status:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode(errors='replace')[-2000:]}")
        return peak / 1e6 if memory else time.perf_counter() - start


def main() -> None:
    options = parse_arguments()
    absent = {"peer": not options.peer, "network": not options.rail_network}
    absent |= dict.fromkeys(MERGING, not options.region)
    wanted = [n for n in CEILINGS if n in ("baseline", *options.only) and not absent.get(n)]
    # As an installation does.
    compileall.compile_dir(Path(cis2gtfs.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        work, scratch = options.work or Path(folder), Path(folder) / "scratch"
        work.mkdir(parents=True, exist_ok=True)
        ours = Jobs(sys.executable, options, work, Path(folder) / "made", scratch)
        theirs = Jobs(options.against, options, work, Path(folder) / "made-other", scratch)
        jobs = {name: getattr(ours, name)() for name in wanted}
        compared = [name for name in wanted if options.against and name not in NOT_COMPARED]
        if compared and not theirs.has("merge"):
            compared = [name for name in compared if name not in MERGING]
        others = {name: getattr(theirs, name)() for name in compared}
        memory = {name: measure(job, scratch, memory=True) for name, job in jobs.items()}
        times, other_times = {name: [] for name in jobs}, {name: [] for name in others}
        for _ in range(options.runs):
            for name, job in jobs.items():
                times[name].append(measure(job, scratch, memory=False))
                if name in others:
                    other_times[name].append(measure(others[name], scratch, memory=False))
    medians = {name: statistics.median(values) for name, values in times.items()}
    ratios = {
        name: f"{medians[name] / statistics.median(values):.2f}"
        for name, values in other_times.items()
    }
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Job | Median | Range | × B | × the other release | Peak memory | Ceiling |")
    print("|---|---|---|---|---|---|---|")
    for name, median in medians.items():
        print(
            f"| {name} | {median:.2f} s | {min(times[name]):.2f}–{max(times[name]):.2f} s "
            f"| {median / medians['baseline']:.2f} | {ratios.get(name, '')} "
            f"| {memory[name]:,.0f} MB | {CEILINGS[name]} |"
        )
    for slow in "peer", "tenfold":
        if {slow, "gtfs"} <= medians.keys():
            print(f"\n{slow} takes {medians[slow] / medians['gtfs']:.1f} times as long as gtfs.")


if __name__ == "__main__":
    main()
