"""Many files to messages, quickly. `read_messages` is all that the rest of the package calls.

It lists the inputs, reads the files that the cache does not know on all workers, and restores the
messages from column tables. Those tables are what the workers send back and what the cache holds.
"""

from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.cache_file import OWN_FILES
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Pool
from cis2gtfs.czptt.messages import Messages
from cis2gtfs.findings import Findings
from cis2gtfs.store.cache import Cache
from cis2gtfs.store.listing import list_sources, rows_by_key
from cis2gtfs.store.reading import read_tables
from cis2gtfs.store.restoring import Restorer


class Request(NamedTuple):
    inputs: Sequence[Path]
    # The folders, and the names of files, that lie among the inputs and hold no messages.
    ignored_folders: Collection[Path] = ()
    ignored_names: Collection[str] = ()
    # The number of worker processes. With 0, all is done in this one.
    workers: int = 0
    cache: Path | None = None
    # Whether the track numbers are wanted. Without them, far more paths share an itinerary.
    tracks: bool = False


def read_messages(request: Request, findings: Findings, progress: Progress) -> Messages:
    """Read all messages of the inputs. A file that cannot be read becomes a finding."""
    cache, restorer = Cache(request.cache, request.tracks), Restorer()
    names = {*request.ignored_names, *OWN_FILES}
    with ThreadPoolExecutor(1) as thread, Pool(request.workers) as pool:
        # The workers list the inputs while this process restores the cache.
        submit = thread.submit if pool.size else pool.submit
        listed = submit(list_sources, request.inputs, request.ignored_folders, names, pool)
        for tables in cache:
            restorer.add(tables)
        rows = rows_by_key(listing := listed.result())
        for tables in read_tables(listing, restorer.sources, request.tracks, pool, progress):
            cache.add(restorer.add(tables))
    if fault := cache.save(gone=restorer.sources.difference(rows)):
        progress(f"Going on without a cache in {request.cache}: {fault}", 0, 0)
    del cache  # The messages need the room.
    return restorer.messages(rows, listing.names, findings)
