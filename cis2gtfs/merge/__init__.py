"""Our written feed and other GTFS feeds to one. It knows neither messages nor rules."""
