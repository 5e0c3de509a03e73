"""The messages that earlier runs have read. A worker saves them while the run goes on."""

import os
from array import array
from collections.abc import Collection, Iterator
from concurrent.futures import Future
from contextlib import contextmanager

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Workers
from cis2gtfs.czptt.tables import COLUMNS, KEYS, Tables, no_tables
from cis2gtfs.errors import ConversionError
from cis2gtfs.inputs.cache_file import MESSAGES, MESSAGES_WITH_TRACKS, CacheFile
from cis2gtfs.inputs.job import Job


class MessageCache:
    """Without a folder, it is always empty."""

    def __init__(self, job: Job, workers: Workers) -> None:
        name = MESSAGES_WITH_TRACKS if job.settings.tracks else MESSAGES
        self._file = job.cache and CacheFile(job.cache / name)
        self._workers = workers
        self._saving: Future[str] | None = None

    def read(self) -> Tables:
        stored = self._file.read() if self._file and os.path.isfile(self._file.path) else {}
        tables = {name: stored.pop(name).to_dict(as_series=False) for name in list(stored)}
        return tables or no_tables()

    def update(self, fresh: Tables, gone: Collection[int]) -> None:
        """Returns at once. `fresh` must not change afterwards."""
        if self._file and (gone or fresh["sources"]["source"]):
            self._saving = self._workers.submit(_save, self._file, fresh, list(gone))

    def finish(self, progress: Progress) -> None:
        try:
            fault = self._saving and self._saving.result()
        except ConversionError as error:
            fault = str(error)
        if fault and self._file:
            progress(f"Going on without a cache in {self._file.path.parent}: {fault}", 0, 0)


@contextmanager
def message_cache(job: Job, workers: Workers, progress: Progress) -> Iterator[MessageCache]:
    """A run that is refused keeps what it has read too. One that is interrupted does not wait."""
    cache = MessageCache(job, workers)
    try:
        yield cache
    except Exception:
        cache.finish(progress)
        raise
    cache.finish(progress)


def _save(file: CacheFile, fresh: Tables, gone: list[int]) -> str:
    """The file is read again, as another run may have replaced it."""
    import polars as pl

    old = file.read()
    sound = fresh["sources"]["source"]
    tables = {}
    for name, columns in COLUMNS.items():
        parts = [pl.DataFrame(fresh[name], schema=columns)]
        if "source" in columns:
            parts = [parts[0].filter(pl.col("source").is_in(sound))]
            parts[:0] = [old[name].filter(~pl.col("source").is_in(gone + sound))] if old else []
            tables[name] = pl.concat(parts)
        else:
            tables[name] = pl.concat([old[name], *parts] if old else parts).unique("key")
    if gone:
        used = pl.concat(tables[name][column] for name in KEYS for column in KEYS[name]).unique()
        tables["lists"] = tables["lists"].filter(pl.col("key").is_in(used.implode()))
        listed = set(array("q", b"".join(tables["lists"]["keys"])))
        tables["values"] = tables["values"].filter(pl.col("key").is_in([*used, *listed]))
    return file.write(tables)
