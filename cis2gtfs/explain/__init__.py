"""`cis2gtfs explain`: the story of one train."""
