"""Join a region's buses and its trains from cis2gtfs into one feed.

python join_feeds.py region-buses.zip trains/gtfs.zip joined.zip
"""

import sys

import gtfs_kit
import pandas

buses, trains = (gtfs_kit.read_feed(name, dist_units="km") for name in sys.argv[1:3])

# A station is in both feeds if buses call there too. The trains' row of it stays, and a plain stop
# with its id becomes one of its stops.
shared = buses.stops["stop_id"].isin(trains.stops["stop_id"])
plain = shared & buses.stops["stop_id"].isin(buses.stop_times["stop_id"])
renamed = {key: f"{key}_region" for key in buses.stops["stop_id"][plain]}
buses.stops.loc[plain, "parent_station"] = buses.stops["stop_id"]
buses.stops = buses.stops[plain | ~shared].replace({"stop_id": renamed})
buses.stop_times = buses.stop_times.replace({"stop_id": renamed})
if buses.transfers is not None:
    buses.transfers = buses.transfers.replace({"from_stop_id": renamed, "to_stop_id": renamed})

for name in gtfs_kit.constants.DTYPES.keys() - {"feed_info"}:
    tables = [table for feed in (buses, trains) if (table := getattr(feed, name)) is not None]
    if tables:
        setattr(buses, name, pandas.concat(tables))
buses.feed_info = trains.feed_info if buses.feed_info is None else buses.feed_info
buses.to_file(sys.argv[3])
