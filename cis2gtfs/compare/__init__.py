"""Written GTFS feeds as passengers see them: `diff`, GTFS Realtime and `departures`."""
