"""Reads the messages of some sources, on all workers. One bad message never stops the rest."""

import uuid
from bisect import bisect_left
from collections.abc import Container, Iterator
from functools import lru_cache, partial
from itertools import accumulate, compress, count
from operator import not_

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Pool
from cis2gtfs.czptt.containers import Document, FileFinding
from cis2gtfs.czptt.messages import Location, TrainPath
from cis2gtfs.czptt.read import read_document
from cis2gtfs.findings import Code
from cis2gtfs.store.listing import Listing
from cis2gtfs.store.opening import open_sources
from cis2gtfs.store.tables import Encoder, Item, Tables

_BATCH_BYTES = 1 << 19
_BYTES_PER_FILE = 300  # What opening a file costs, in bytes of packed input.


def read_tables(
    listing: Listing, known: Container[int], tracks: bool, workers: Pool, progress: Progress
) -> Iterator[Tables]:
    """Read all but the known sources, in batches. A batch may use the values of those before it."""
    sources = list(compress(count(), map(not_, map(known.__contains__, listing.keys))))
    done, batches = 0, list(_batches(sources, listing.sizes, max(workers.size, 1)))
    progress("Reading", done, len(sources))
    read, parts = partial(_read, tracks, uuid.uuid4().hex), map(listing.part, batches)
    results = workers.map(read, parts, ahead=4) if len(batches) > 1 else map(read, parts)
    for batch, result in zip(batches, results, strict=True):
        yield result
        done += len(batch)
        progress("Reading", done, len(sources))
    _encoder.cache_clear()


def _batches(sources: list[int], sizes: list[int], jobs: int) -> Iterator[list[int]]:
    """Cut the sources into batches: large ones first, and then small ones to even out the end."""
    totals = list(accumulate((_BYTES_PER_FILE + sizes[row] for row in sources), initial=0))
    start = 0
    while start < len(sources):
        share = (totals[-1] - totals[start]) // (2 * jobs)
        end = bisect_left(totals, totals[start] + min(max(share, _BATCH_BYTES), 8 * _BATCH_BYTES))
        yield sources[start:end]
        start = end


@lru_cache(maxsize=1)
def _encoder(reading: str) -> Encoder:
    """A process keeps one encoder for a whole reading, so that it sends each shared value once."""
    return Encoder()


@lru_cache(maxsize=1 << 12)
def _without_tracks(locations: tuple[Location, ...]) -> tuple[Location, ...]:
    return tuple(map(_without_track, locations))


@lru_cache(maxsize=1 << 15)
def _without_track(location: Location) -> Location:
    return location._replace(track="", departure_track="")


def _read(tracks: bool, reading: str, listing: Listing) -> Tables:
    items: list[tuple[int, Item]] = []
    sound_sources = []
    for source, contents in open_sources(listing.sources()):
        sound = source.key >= 0
        for content in contents:
            for item in read_document(content) if isinstance(content, Document) else (content,):
                # The source's own name may be spelt otherwise in the next run, so it is not stored.
                item.file = item.file[len(source.name) :]
                items.append((source.key, item))
                if isinstance(item, TrainPath) and not tracks:
                    item.itinerary.locations = _without_tracks(item.itinerary.locations)
                # The fault may be the disk's and pass, so such a source is read again on every run.
                if isinstance(item, FileFinding) and item.code is Code.MESSAGE_SKIPPED:
                    sound = False
        if sound:
            sound_sources.append(source.key)
    return _encoder(reading).tables(items, sound_sources)
