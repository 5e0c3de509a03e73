"""The model to a GTFS feed, and the validation of one."""
