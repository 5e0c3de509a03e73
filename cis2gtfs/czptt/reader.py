"""Reads the messages of some sources, on all workers. One bad message never stops the rest."""

import uuid
from bisect import bisect_left
from collections.abc import Container, Iterator, Mapping
from functools import lru_cache, partial
from itertools import accumulate, filterfalse

from cis2gtfs.base import xmlfile
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Workers
from cis2gtfs.czptt.containers import Document, FileFinding
from cis2gtfs.czptt.messages import BadMessage, Cancellation, Path
from cis2gtfs.czptt.opening import open_sources
from cis2gtfs.czptt.parse import read_message
from cis2gtfs.czptt.shortcut import read_quickly
from cis2gtfs.czptt.sources import Listing
from cis2gtfs.czptt.tables import Tables, Tabulator
from cis2gtfs.findings import Code

_BATCH_BYTES = 1 << 19
_BYTES_PER_FILE = 300  # What opening a file costs, in bytes of packed input.


def read_tables(
    listing: Listing, known: Container[int], tracks: bool, workers: Workers, progress: Progress
) -> Iterator[Tables]:
    """Of all but the known sources, batch by batch. One may use the values of those before it."""
    sources = list(filterfalse(known.__contains__, listing.names))
    done, batches = 0, list(_batches(sources, listing.sizes, workers.jobs))
    progress("Reading", done, len(sources))
    read, parts = partial(_read, tracks, uuid.uuid4().hex), map(listing.part, batches)
    results = workers.map(read, parts, ahead=4) if len(batches) > 1 else map(read, parts)
    for batch, result in zip(batches, results, strict=True):
        yield result
        done += len(batch)
        progress("Reading", done, len(sources))
    _tabulator.cache_clear()


def _batches(sources: list[int], sizes: Mapping[int, int], jobs: int) -> Iterator[list[int]]:
    """Large ones first. Small ones even out the end."""
    totals = list(accumulate((_BYTES_PER_FILE + sizes[key] for key in sources), initial=0))
    start = 0
    while start < len(sources):
        share = (totals[-1] - totals[start]) // (2 * jobs)
        end = bisect_left(totals, totals[start] + min(max(share, _BATCH_BYTES), 8 * _BATCH_BYTES))
        yield sources[start:end]
        start = end


@lru_cache(maxsize=1)
def _tabulator(tracks: bool, reading: str) -> Tabulator:
    """Within one reading, a process sends each shared value once."""
    return Tabulator(tracks)


def _read(tracks: bool, reading: str, listing: Listing) -> Tables:
    tabulator = _tabulator(tracks, reading)
    for source, contents in open_sources(listing.sources()):
        sound, skip = source.key >= 0, len(source.name)
        for content in contents:
            file = content.name[skip:]
            for item in _parsed(content) if isinstance(content, Document) else (content,):
                tabulator.add(source.key, file, item)
                # The fault may be the disk's, and pass.
                if isinstance(item, FileFinding) and item.code is Code.MESSAGE_SKIPPED:
                    sound = False
        if sound:
            tabulator.add_source(source.key)
    return tabulator.take()


def _parsed(document: Document) -> tuple[Path | Cancellation | FileFinding, ...]:
    name, data = document
    try:
        if message := read_quickly(data, name):
            return (message,)
        if xmlfile.is_web_page(data):
            raise BadMessage(
                "it is a web page, probably an error page saved in place of the message"
            )
        root, guessed = xmlfile.parse(data)
        message = read_message(root, name)
    except (BadMessage, xmlfile.BadXml) as error:
        return (FileFinding(Code.MESSAGE_SKIPPED, str(error), name),)
    guess = FileFinding(Code.ENCODING_GUESSED, "read as Windows-1250", name)
    return (message, guess) if guessed else (message,)
