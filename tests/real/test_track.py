"""The national timetable of 2026 on ČÚZK's Data200 map, against SR70's kilometre positions."""

import csv
from itertools import pairwise

import pytest

import cis2gtfs
from tests.support import shared as data
from tests.support.running import Output
from tests.support.shared import shared

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("real track")]


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    folder = tmp_path_factory.mktemp("track")
    inputs = {"stations": [shared(data.SR70_2026)], "rail_network": shared(data.NETWORK)}
    cis2gtfs.convert(shared(data.ANNUAL), folder, format="gtfs", **inputs)
    return Output(folder)


def test_czech_sections_are_on_the_track(drawn):
    czech = [detail for detail in drawn.details("section_straight") if "abroad" not in detail]
    assert drawn.report["track"]["sections"] == 3_517
    assert len(czech) <= 0.02 * (drawn.report["track"]["on_track"] + len(czech))


def test_hops_have_their_true_length(drawn):
    with shared(data.SR70_2026).open(encoding="cp1250", newline="") as file:
        posts = {
            f"CZ{row['Evidenční číslo'][:5]}_train": (
                (row["TUDU"][:4], row["TTP"]),
                1000 * float(row["Km poloha"].replace(",", ".")),
            )
            for row in csv.DictReader(file, delimiter=";")
            if "," in row["Km poloha"] and row["TUDU"] != "-"
        }
    hops = {
        (a["stop_id"], b["stop_id"], int(b["shape_dist_traveled"]) - int(a["shape_dist_traveled"]))
        for calls in drawn.gtfs.calls.values()
        for a, b in pairwise(calls)
    }
    fits = [
        abs(metres - (true := abs(posts[a][1] - posts[b][1]))) <= max(200, 0.05 * true)
        for a, b, metres in hops
        if a in posts and b in posts and posts[a][0] == posts[b][0]
    ]
    assert len(fits) > 5000
    assert sum(fits) >= 0.95 * len(fits)
