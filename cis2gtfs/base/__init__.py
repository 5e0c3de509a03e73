"""What knows nothing of messages or feeds: days, text, positions, files and processes."""
