"""Join a region's buses and its trains from cis2gtfs into one feed.

    python join_feeds.py region-buses.zip trains/gtfs.zip joined.zip

This is `cis2gtfs merge`, except that it keeps the region's feed_info.txt, ends a changed id with
_region, and does not validate.
"""

import sys
from pathlib import Path

from cis2gtfs.merge.feeds import merge_feeds
from cis2gtfs.merge.text_feed import read_text_feed, write_text_feed
from cis2gtfs.merge.wording import lines

buses, trains, joined = map(Path, sys.argv[1:4])
merged = merge_feeds(trains, [buses], suffix="region")
info = {name: rows for name, rows in read_text_feed(buses).tables.items() if name == "feed_info"}
write_text_feed(merged.tables | info, merged.files, joined)
(account,) = merged.accounts
print(*account["warnings"], *lines(account), sep="\n")
