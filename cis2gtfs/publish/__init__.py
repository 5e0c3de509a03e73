"""The guards, and the writing and checking of the feeds."""
