"""Take the trains out of a regional feed, so that a planner can load it beside the national one.

python without_trains.py region.zip region-buses.zip
"""

import sys

import gtfs_kit

feed = gtfs_kit.read_feed(sys.argv[1], dist_units="km")
kind = feed.routes["route_type"]
is_train = (kind == 2) | kind.between(100, 199)
feed = feed.restrict_to_routes(list(feed.routes["route_id"][~is_train]))
if feed.transfers is not None:
    for column in {"from_trip_id", "to_trip_id"} & set(feed.transfers):
        trips = feed.transfers[column]
        feed.transfers = feed.transfers[trips.isna() | trips.isin(feed.trips["trip_id"])]
feed.to_file(sys.argv[2])
