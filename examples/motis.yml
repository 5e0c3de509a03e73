# Save as config.yml beside the feed, then run `motis import` and `motis server`.
geocoding: true # For the search box.
timetable:
  first_day: TODAY
  num_days: 365
  # Needed for netex.zip, from which MOTIS reads no walks. gtfs.zip brings its own.
  link_stop_distance: 500
  datasets:
    cz:
      path: gtfs.zip # or netex.zip
      # The planned changes that `cis2gtfs diff --realtime` writes. They fit only the very gtfs.zip
      # that was its OLD, and are not needed if you import every night's feed.
      # rt:
      #   - url: https://example.org/changes.pb
