"""`cis2gtfs fetch`: the only part that uses the network."""
