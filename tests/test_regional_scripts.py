"""What IDZK's feed does not show of the scripts: stations, zones, transfers and shared stops."""

import pytest

from tests.merge.conftest import region
from tests.support.feeds import Gtfs
from tests.support.messages import path
from tests.support.packing import unzipped, zipped
from tests.support.regional import script
from tests.support.running import command

pytestmark = pytest.mark.slow

REGION = {
    "agency.txt": """agency_id,agency_name,agency_url,agency_timezone
K,Kraj,https://example.org,Europe/Prague""",
    "calendar_dates.txt": "service_id,date,exception_type\nS,20260601,1",
    "routes.txt": "route_id,agency_id,route_short_name,route_type\nT,K,S1,109\nB,K,5,3",
    "trips.txt": "route_id,service_id,trip_id\nT,S,train\nB,S,bus",
    "stops.txt": """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,zone_id
U1,Áčko,50.0,15.141,1,,
U1Z1,Áčko,50.0,15.141,0,U1,100
U1Z2,Áčko,50.0,15.142,0,U1,100
007,Béčko,50.0,15.211,0,,101
FAR,Daleko,50.1,15.3,0,,102""",
    "stop_times.txt": """trip_id,arrival_time,departure_time,stop_id,stop_sequence
train,08:00:00,08:00:00,U1Z1,1
train,08:10:00,08:10:00,007,2
train,08:30:00,08:30:00,FAR,3
bus,08:15:00,08:15:00,007,1
bus,08:35:00,08:35:00,U1Z2,2""",
    "transfers.txt": """from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type
007,007,train,bus,1
007,007,,,0""",
}


def test_buses_that_call_at_a_station_stay_in_it(convert, tmp_path):
    theirs, details = tmp_path / "region.zip", tmp_path / "station_details.csv"
    buses, joined = tmp_path / "buses.zip", tmp_path / "joined.zip"
    theirs.write_bytes(zipped(REGION))
    assert "Daleko" in script("region_stations.py", theirs, convert(path()).gtfs.path, details)
    trains = convert(path(), mappings=details)
    assert not trains.warnings - {"input_stale"}
    script("without_trains.py", theirs, buses)
    script("join_feeds.py", buses, trains.gtfs.path, joined)
    feed = Gtfs(joined)
    assert {
        key: (row["parent_station"], row["zone_id"])
        for key, row in feed.stops.items()
        if "CZ" not in key
    } == {
        "U1": ("", ""),
        "U1Z2": ("U1", "100"),
        "U1_train": ("U1", "100"),
        "007": ("", ""),
        "007_region": ("007", "101"),
        "007_train": ("007", "101"),
    }
    assert [call["stop_id"] for call in feed.calls["bus"]] == ["007_region", "U1Z2"]
    assert feed.column("transfers", "from_stop_id") == ["007_region"]
    assert command("validate", joined).exit_code == 0


def test_the_scripts_lose_nothing_in_silence_and_leave_a_valid_feed(convert, write, tmp_path):
    files = region(
        ("1", "a 08:00, b 08:10"),
        ("2", "b 08:15, x 08:35"),
        ("3", "x 08:40, d 08:50"),
        agency="agency_name,agency_url,agency_timezone\nKraj,https://example.org,Europe/Prague",
        routes="route_id,route_short_name,route_type\nT,S1,2\nB,5,3",
        trips="route_id,service_id,trip_id\nT,S1,1\nB,S2,2\nB,S3,3",
        transfers="from_stop_id,to_stop_id,from_route_id,from_trip_id,to_trip_id,transfer_type\n"
        "b,b,T,,,0\nb,b,,1,2,1\nx,x,,2,3,1",
        fare_attributes="fare_id,price,currency_type,payment_method,transfers\nF,40,CZK,1,",
        fare_rules="fare_id,route_id\nF,T\nF,B",
    )
    buses, joined = tmp_path / "buses.zip", tmp_path / "joined.zip"
    said = script("without_trains.py", write(files=files | {"api.txt": "19/801 = 1"}), buses)
    assert "transfers.txt lost the rows that served only trains: 2" in said
    script("join_feeds.py", buses, convert(path()).gtfs.path, joined)
    for feed in buses, joined:
        assert Gtfs(feed).column("transfers", "from_trip_id") == ["2"]
        assert Gtfs(feed).column("fare_rules", "route_id") == ["B"]
        assert unzipped(feed)["api.txt"] == b"19/801 = 1"
        assert command("validate", feed).exit_code == 0
