"""GTFS Realtime files. Writing them again with a new time needs no feed and no large library."""

import time
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import NamedTuple

from google.transit import gtfs_realtime_pb2

from cis2gtfs.base.days import midnight, today_in_prague
from cis2gtfs.base.language import Text
from cis2gtfs.base.staging import staged_for


class Realtime(NamedTuple):
    # The first of its seven days, and the time zone of the old feed.
    today: date
    zone: str
    # The version of the feed that each kind of file is for, unless it is for two.
    versions: dict[str, str]
    # The entities of each kind of file, as the bytes of a message without its header.
    entities: dict[str, bytes]
    warnings: list[Text]

    def is_of_today(self) -> bool:
        return today_in_prague() == self.today


def write_files(content: Realtime, files: Mapping[str, Path], now: bool) -> None:
    """Replace each file at a stroke. Its time is the present if `now`, or else its first
    midnight."""
    header = {
        "gtfs_realtime_version": "2.0",
        "incrementality": "FULL_DATASET",
        "timestamp": int(time.time()) if now else midnight(content.today, content.zone),
    }
    for kind, path in files.items():
        version = {"feed_version": content.versions.get(kind) or None}
        # Two protocol buffers that are written one after the other read as one.
        start = gtfs_realtime_pb2.FeedMessage(header=header | version).SerializeToString()
        with staged_for(path) as staged:
            staged.write_bytes(start + content.entities[kind])
