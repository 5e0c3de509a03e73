"""Make station_details.csv from the stops at which a region's own feed has trains.

    python region_stations.py region.zip national/gtfs.zip mappings/station_details.csv

Each stop gives its id, code and zone to the nearest station within 500 m. Read the result once: it
has both names side by side. The stops that found no station are printed. `cis2gtfs merge` needs no
such table, as it matches the stations anew each night.
"""

import csv
import sys
from pathlib import Path

from cis2gtfs.base.geo import metres
from cis2gtfs.merge.places import NEAR_METRES, read_stops, stations_near
from cis2gtfs.merge.references import rows_of
from cis2gtfs.merge.text_feed import read_text_feed
from cis2gtfs.merge.trips import rail_trip_ids, read_trips

region, national = (read_text_feed(Path(name)).tables for name in sys.argv[1:3])
theirs, ours = read_stops(region), read_stops(national)
codes = dict(rows_of(region, "stops", "stop_id", "stop_code").iter_rows())
trains = read_trips(region, rail_trip_ids(region, with_buses=False))
served = [theirs[key] for key in {call.stop for train in trains for call in train.calls}]
near = stations_near(served, (stop for stop in ours.values() if stop.is_station))
pairs = sorted((metres(theirs[key].position, ours[near[key][0]].position), key) for key in near)

rows, given = {}, set()
for distance, key in pairs:
    stop, station = theirs[key], ours[near[key][0]]
    if distance <= NEAR_METRES and station.id not in rows and stop.station not in given:
        rows[station.id] = station.name, stop.name, stop.station, codes[key], stop.zone
        given.add(stop.station)
with open(sys.argv[3], "w", encoding="utf-8", newline="") as file:
    table = csv.writer(file, lineterminator="\n")
    table.writerow(["code", "name", "description", "stop_id", "stop_code", "zone_id"])
    table.writerows([code, *rows[code]] for code in sorted(rows))
print("No station for:", sorted({stop.name for stop in served if stop.station not in given}))
