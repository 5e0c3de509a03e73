"""Make station_details.csv from the stops at which a region's own feed has trains.

    python region_stations.py region.zip national/gtfs.zip mappings/station_details.csv

Each stop gives its id, code and zone to the nearest station within 500 m. Read the result once: it
has both names side by side. The stops that found no station are printed.
"""

import sys

import gtfs_kit

region, national = (gtfs_kit.read_feed(name, dist_units="km") for name in sys.argv[1:3])
kind = region.routes["route_type"]
trains = region.restrict_to_routes(
    list(region.routes["route_id"][(kind == 2) | kind.between(100, 199)])
)
columns = ["stop_id", "parent_station", "stop_code", "zone_id", "stop_name", "geometry"]
stops = trains.get_stops(as_gdf=True).to_crs(5514).reindex(columns=columns)
stops = stops[stops["stop_id"].isin(trains.stop_times["stop_id"])]
stops["stop_id"] = stops["parent_station"].astype("string").fillna(stops["stop_id"])

stations = national.get_stops(as_gdf=True).to_crs(5514).query("location_type == 1")
stations = stations.rename(columns={"stop_id": "code", "stop_name": "name"})[
    ["code", "name", "geometry"]
]
pairs = stops.sjoin_nearest(stations, max_distance=500, distance_col="metres").sort_values("metres")
pairs = pairs.drop_duplicates("code").drop_duplicates("stop_id").sort_values("code")
pairs = pairs.rename(columns={"stop_name": "description"})
pairs[["code", "name", "description", "stop_id", "stop_code", "zone_id"]].to_csv(
    sys.argv[3], index=False
)
print("No station for:", sorted(set(stops["stop_name"][~stops["stop_id"].isin(pairs["stop_id"])])))
