"""Reads every message of the inputs, on all workers. One bad message never stops the rest."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

from cis2gtfs.base import xmlfile
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Workers
from cis2gtfs.czptt.containers import Document, FileFinding
from cis2gtfs.czptt.messages import (
    BadMessage,
    Cancellation,
    Itinerary,
    Location,
    Messages,
    Path,
)
from cis2gtfs.czptt.parse import read_message
from cis2gtfs.czptt.shortcut import read_quickly
from cis2gtfs.czptt.sources import Source, open_sources
from cis2gtfs.findings import Code, Findings

_BATCH_BYTES = 1 << 19
_BYTES_PER_FILE = 300  # What opening a file costs, in bytes of packed input.


class _Batch(NamedTuple):
    paths: list[Path]
    cancellations: list[Cancellation]
    findings: list[FileFinding]


def read_messages(
    sources: Sequence[Source | FileFinding],
    tracks: bool,
    workers: Workers,
    findings: Findings,
    progress: Progress,
) -> Messages:
    """Without their `tracks`, many more paths share an itinerary."""
    messages = Messages()
    itineraries: dict[object, Itinerary] = {}
    batches = list(_batches(sources, workers.jobs))
    read = partial(_read, tracks)
    results = workers.map(read, batches, ahead=4) if len(batches) > 1 else map(read, batches)
    done = 0
    progress("Reading", done, len(sources))
    for batch, result in zip(batches, results, strict=True):
        shared = {
            itinerary: itineraries.setdefault(itinerary.content, itinerary)
            for itinerary in dict.fromkeys(path.itinerary for path in result.paths)
        }
        for path in result.paths:
            path.itinerary = shared[path.itinerary]
        messages.paths += result.paths
        messages.cancellations += result.cancellations
        for finding in result.findings:
            findings.add(*finding)
        done += len(batch)
        progress("Reading", done, len(sources))
    return messages


def _batches(
    sources: Sequence[Source | FileFinding], jobs: int
) -> Iterator[Sequence[Source | FileFinding]]:
    """Large ones first, which send what paths share less often. Small ones even out the end."""
    sizes = (_BYTES_PER_FILE + (s.packed_bytes if isinstance(s, Source) else 0) for s in sources)
    totals = list(accumulate(sizes, initial=0))
    start = 0
    while start < len(sources):
        share = (totals[-1] - totals[start]) // (2 * jobs)
        end = bisect_left(totals, totals[start] + min(max(share, _BATCH_BYTES), 16 * _BATCH_BYTES))
        yield sources[start:end]
        start = end


def _read(tracks: bool, sources: Sequence[Source | FileFinding]) -> _Batch:
    batch = _Batch([], [], [])
    itineraries: dict[object, Itinerary] = {}
    for item in open_sources(sources):
        if isinstance(item, FileFinding):
            batch.findings.append(item)
            continue
        try:
            message = read_quickly(item.data, item.name) or _read_fully(item, batch.findings)
        except (BadMessage, xmlfile.BadXml) as error:
            batch.findings.append(FileFinding(Code.MESSAGE_SKIPPED, str(error), item.name))
            continue
        if isinstance(message, Path):
            own = message.itinerary
            if not tracks:
                own.locations = tuple(map(_without_tracks, own.locations))
            message.itinerary = itineraries.setdefault(own.content, own)
            batch.paths.append(message)
        else:
            batch.cancellations.append(message)
    return batch


@lru_cache(maxsize=32768)
def _without_tracks(location: Location) -> Location:
    return Location(location.code, location.name)


def _read_fully(document: Document, findings: list[FileFinding]) -> Path | Cancellation:
    if xmlfile.is_web_page(document.data):
        raise BadMessage("it is a web page, probably an error page saved in place of the message")
    root, guessed = xmlfile.parse(document.data)
    message = read_message(root, document.name)
    if guessed:
        findings.append(FileFinding(Code.ENCODING_GUESSED, "read as Windows-1250", document.name))
    return message
