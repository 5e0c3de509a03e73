"""Bounds on input, far above real data, that keep a damaged file cheap to refuse."""

MESSAGE_BYTES = 8 << 20
INNER_ARCHIVE_BYTES = 256 << 20
INNER_ARCHIVE_UNPACKED_BYTES = 4 << 30
ARCHIVE_DEPTH = 5
CALENDAR_DAYS = 1500
OFFSET_DAYS = 7
YEARS = range(2000, 2100)
TABLE_BYTES = 64 << 20
NETEX_FILE_BYTES = 1 << 30
DOWNLOAD_BYTES = 512 << 20
