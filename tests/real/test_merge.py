"""The national timetable merged with the real feed of the Zlín region."""

import csv
import io
import json
from collections import defaultdict

import pytest

from tests.support import shared as data
from tests.support.feeds import Gtfs
from tests.support.packing import unzipped, zipped
from tests.support.running import command
from tests.support.shared import shared

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("real feeds")]


def without_numbers(feed, target):
    files = unzipped(feed)
    rows = list(csv.DictReader(io.StringIO(files["trips.txt"].decode())))
    writer = csv.DictWriter(text := io.StringIO(), rows[0])
    writer.writeheader()
    writer.writerows(row | {"trip_short_name": ""} for row in rows)
    target.write_bytes(zipped(files | {"trips.txt": text.getvalue()}))
    return target


def number(trip):
    """The region puts a 9 in front of a diverted train's number."""
    return int(trip["trip_short_name"].split()[1]) % 90_000


@pytest.fixture(scope="module")
def region():
    return Gtfs(shared(data.REGIONAL))


def test_under_one_percent_of_the_regions_departures_are_there_twice(national, region, tmp_path):
    theirs = without_numbers(region.path, tmp_path / "blank.zip")
    run = command("merge", national.folder, theirs, "-o", tmp_path / "merged.zip", "--json")
    assert run.exit_code == 0, run.output
    (account,), merged = json.loads(run.stdout)["feeds"], Gtfs(tmp_path / "merged.zip")
    by_rail = {key for key, trip in region.trips.items() if region.route(trip)["route_type"] == "2"}
    assert merged.trips.keys() >= (region.trips.keys() - by_rail) | national.gtfs.trips.keys()

    def departures(feed, key):
        return len(feed.calls[key][:-1]) * len(feed.services[feed.trips[key]["service_id"]])

    # Whatever is left of the region's trains counts as doubled, even beyond the ends of ours.
    left = merged.trips.keys() - national.gtfs.trips.keys() - (region.trips.keys() - by_rail)
    doubled = sum(departures(merged, key) for key in left)
    assert doubled < 0.01 * sum(departures(region, key) for key in by_rail)

    # The numbers, which the merge never saw, tell that the pairs are the right ones.
    ours = defaultdict(set)
    for pair in account["trip_pairs"]:
        ours[pair["trip_id"]].add(number(merged.trips[pair["our_trip_id"]]))
    wrong = [key for key in ours if number(region.trips[key]) not in ours[key]]
    assert len(wrong) < 0.01 * len(ours)
    assert [row["stop_name"] for row in merged.stations.values()].count("Otrokovice") == 1
