"""Take the trains out of a regional feed. `cis2gtfs merge` does the whole job, and loses less.

python without_trains.py region.zip region-buses.zip
"""

import sys
from pathlib import Path

from cis2gtfs.merge.references import without, without_orphans
from cis2gtfs.merge.text_feed import read_text_feed, write_text_feed
from cis2gtfs.merge.trips import rail_trip_ids

feed = read_text_feed(Path(sys.argv[1]))
trains = rail_trip_ids(feed.tables, with_buses=False)
left = without_orphans(without(feed.tables, "trip_id", trains), feed.tables)
write_text_feed(left, feed.files, Path(sys.argv[2]))
for warning in feed.warnings:
    print(warning)
for name, rows in feed.tables.items():
    if removed := len(rows) - len(left[name]):
        print(f"{name}.txt lost the rows that served only trains: {removed:,}")
