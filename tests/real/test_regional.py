"""A region publishes its trains under its own stop ids, with the scripts in examples/."""

import pytest

import cis2gtfs
from tests.support import shared as data
from tests.support.feeds import Gtfs
from tests.support.regional import script
from tests.support.running import Output, command
from tests.support.shared import shared

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("real feeds")]


def errors(feed):
    lines = command("validate", feed).stdout.splitlines()
    return {line.split()[1] for line in lines if line.startswith("    error ")}


def test_the_trains_get_the_regions_ids_and_join_its_buses(national, tmp_path):
    theirs, details = shared(data.REGIONAL), tmp_path / "station_details.csv"
    buses, joined = tmp_path / "buses.zip", tmp_path / "joined.zip"
    script("region_stations.py", theirs, national.folder / "gtfs.zip", details)
    options = {"ids": ["IDZK"], "mappings": details, "format": "gtfs", "from_date": "2026-05-18"}
    cis2gtfs.convert(shared(data.ANNUAL), tmp_path / "trains", **options)
    script("without_trains.py", theirs, buses)
    script("join_feeds.py", buses, tmp_path / "trains/gtfs.zip", joined)

    region, trains, both = Gtfs(theirs), Output(tmp_path / "trains").gtfs, Gtfs(joined)
    by_rail = {key for key, trip in region.trips.items() if region.route(trip)["route_type"] == "2"}
    their_stations = {call["stop_id"] for key in by_rail for call in region.calls[key]}
    their_ids = {region.stops[key]["stop_name"]: key for key in their_stations}
    ours = {row["stop_name"]: key for key, row in trains.stations.items()}
    in_both = their_ids.keys() & ours.keys()
    assert (
        trains.stations["58131"]["stop_name"] == region.stops["58131"]["stop_name"] == "Otrokovice"
    )
    assert len(in_both) > 150 and all(ours[name] == their_ids[name] for name in in_both)
    assert "Podbořany" not in trains.column("stops", "stop_name")
    assert both.trips.keys() == (region.trips.keys() - by_rail) | trains.trips.keys()
    assert errors(joined) <= errors(theirs)
