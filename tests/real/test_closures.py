"""Three made-up closures of whole sections of the national timetable, among other changes."""

import random
import re
import runpy
import shutil
from datetime import date, timedelta

import pytest

import cis2gtfs
from tests.support import shared as data
from tests.support.running import Output
from tests.support.shared import ROOT, shared

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("real feeds")]

INPUTS = runpy.run_path(ROOT / "benchmarks/inputs.py")
CLOSE = b"</CZPTTLocation>"
# The same expresses run through the first two.
CLOSURES = {
    ("Tišnov", "Žďár nad Sázavou"): (date(2026, 5, 4), "11111"),
    ("Světlá nad Sázavou", "Čáslav"): (date(2026, 5, 6), "11111"),
    ("Beroun", "Rokycany"): (date(2026, 5, 9), "111"),
}


def names(message):
    return [n.decode() for n in re.findall(rb"<Location>.*?Name>([^<]+)", message, re.S)]


def section(messages, ends):
    """The points of the line between two stations, as the most trains pass them."""
    ways = [way for way in map(names, messages) if set(ends) <= set(way)]
    between = [frozenset(w[min(at) : max(at) + 1]) for w in ways for at in [[*map(w.index, ends)]]]
    return max(set(between), key=between.count)


def changed(message, closed, day, core, rng):
    """A train gets a bus, is cancelled, or takes another way and calls nowhere in between."""
    points, way = message.split(CLOSE), names(message)
    calls = [n for n, point in enumerate(points) if b"<TrainActivityType>0001<" in point]
    inside = [[n for n, name in enumerate(way) if name in stations] for stations in closed]
    inside = [found for found in inside if len(found) > 1]
    if not (inside and calls):
        return None
    period = day, day, "1"
    if rng.random() < 0.1:
        return INPUTS["_cancellation"](message, period)
    if all(calls[0] < found[0] and found[-1] < calls[-1] for found in inside) and len(calls) < 12:
        passed = {n for found in inside for n in found}
        message = CLOSE.join(point for n, point in enumerate(points) if n not in passed)
        return INPUTS["_reroute"](message, core, period, 20, ())
    by_bus = {
        n
        for found in inside
        for n in range(
            max((call for call in calls if call <= found[0]), default=0),
            min((call for call in calls if call >= found[-1]), default=len(way) - 1),
        )
    }
    return INPUTS["_reroute"](message, core, period, 0, by_bus)


def runs_on(message, day):
    start = date.fromisoformat(re.search(rb"<StartDateTime>(.{10})", message)[1].decode())
    bits = re.search(rb"<BitmapDays>(\d+)", message)[1].decode()
    return day >= start and bits[(day - start).days :][:1] == "1"


def test_the_first_three_groups_are_the_closures(national, tmp_path):
    messages, folder = INPUTS["_messages"](shared(data.ANNUAL)), tmp_path / "changes"
    folder.mkdir()
    INPUTS["build_varied_week"](shared(data.ANNUAL), folder, 1, date(2026, 5, 1), 60)
    closed_on = {}
    for ends, (first, bits) in CLOSURES.items():
        written = [end.replace("nad Sázavou", "n.S.") for end in ends]
        stations = section([m for m in messages if written[1].encode() in m], written)
        for day in (first + timedelta(n) for n in range(len(bits))):
            closed_on.setdefault(day, []).append(stations)
    every = [name.encode() for closed in closed_on.values() for on in closed for name in on]
    near = re.compile(b"|".join(map(re.escape, set(every))))
    for n, message in enumerate(filter(near.search, messages)):
        for day, closed in closed_on.items():
            core = b"--VYL%02d%05d" % (day.day, n)
            if runs_on(message, day) and (
                change := changed(message, closed, day, core, random.Random(n))
            ):
                (folder / f"{n}-{day}.xml").write_bytes(change)
    (output := tmp_path / "feed").mkdir()
    shutil.copy(national.folder / "gtfs.zip", output)
    options = {"stations": [shared(data.SR70_2026)], "format": "gtfs", "validate": False}
    cis2gtfs.convert([shared(data.ANNUAL), folder], output, today=date(2026, 5, 1), **options)
    groups = Output(output).report["changes"]["groups"]
    found = {frozenset((group["from"], group["to"])): group["when"] for group in groups[:3]}
    assert found == {
        frozenset(ends): f"{first} to {first + timedelta(len(bits) - 1)}"
        for ends, (first, bits) in CLOSURES.items()
    }
    # What is left over is the scattered changes of other days.
    assert all(group["trains"] < 5 < groups[2]["trains"] for group in groups[3:])
