"""A week of the benchmark's synthetic changes to the national timetable, as GTFS Realtime."""

import runpy
from datetime import date, timedelta

import pytest

import cis2gtfs
from tests.support import realtime as rt
from tests.support import shared as data
from tests.support.running import Output, command
from tests.support.shared import ROOT, shared

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("real feeds")]

TODAY = date(2026, 10, 20)  # The clocks change in this week.


def test_the_old_feed_with_the_updates_has_the_new_trains(national, tmp_path):
    inputs = [shared(data.ANNUAL), tmp_path / "week"]
    build_changes = runpy.run_path(ROOT / "benchmarks/inputs.py")["build_changes"]
    build_changes(*inputs, seed=1, days=[TODAY + timedelta(n) for n in range(7)], share=0.25)
    options = {"stations": [shared(data.SR70_2026)], "format": "gtfs", "validate": False}
    cis2gtfs.convert(inputs, tmp_path / "new", **options)
    file, days = tmp_path / "rt.pb", rt.around(TODAY)
    command("diff", national.folder, tmp_path / "new", "--today", TODAY, "--realtime", file)
    old, new, updated = (
        rt.departures(trips, TODAY)
        for trips in (
            rt.scheduled(national.gtfs, days),
            rt.scheduled(Output(tmp_path / "new").gtfs, days),
            rt.applied(national.gtfs, rt.read_message(file), days),
        )
    )
    assert min(len(old - new), len(new - old)) > 1000
    assert updated == new
