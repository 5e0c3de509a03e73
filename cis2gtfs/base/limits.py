"""Bounds on input, far above real data, that keep a damaged file cheap to refuse."""

from typing import IO

MESSAGE_BYTES = 8 << 20
INNER_ARCHIVE_BYTES = 256 << 20
INNER_ARCHIVE_UNPACKED_BYTES = 4 << 30
ARCHIVE_DEPTH = 5
POINTS = 2000
NOTES = 2000
DATED_NOTES = 100
CALENDAR_DAYS = 1500
OFFSET_DAYS = 7
YEARS = range(2000, 2100)
TABLE_BYTES = 64 << 20
# Searching for the code that was meant is slow, and a long table mostly repeats one mistake.
ROWS_WITH_SUGGESTIONS = 20
NETWORK_BYTES = 200 << 20
NETEX_FILE_BYTES = 1 << 30
GTFS_TABLE_BYTES = 1 << 30
GTFS_FEED_BYTES = 2 << 30
DOWNLOAD_BYTES = 512 << 20


def read_up_to(stream: IO[bytes], limit: int) -> bytes:
    """Read to the end, or until there is more than the limit.

    It reads in pieces, because one `read(limit)` would reserve the whole limit even for a tiny
    file.
    """
    pieces, size = [], 0
    while size <= limit and (piece := stream.read(1 << 20)):
        pieces.append(piece)
        size += len(piece)
    return b"".join(pieces)


# How far a time may be lowered. More is a warning if the message declares it, and else a rejection.
STEP_BACK_MINUTES = 15
