#!/bin/sh
# Tells a planner what changed since the feed that it has loaded. Run it from cron every minute:
#   * * * * * cd /srv/timetable && ./realtime.sh
# feed/ is the output of the nightly job, and public/ is served over HTTP.
set -eu

# The planner loads public/gtfs.zip. To hand it a newer feed, delete that file, let this script
# copy the new one, and have the planner load it.
mkdir -p public
if [ ! -f public/gtfs.zip ]; then
    cp feed/gtfs.zip public/.gtfs.zip
    mv public/.gtfs.zip public/gtfs.zip
fi

cis2gtfs diff public/gtfs.zip feed/gtfs.zip --realtime public/changes.pb "$@" > public/changes.txt
