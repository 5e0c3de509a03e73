"""The tables that earlier runs have read, in a file of the cache."""

import os
from array import array
from pathlib import Path

from cis2gtfs.base.cache_file import MESSAGES, MESSAGES_WITH_TRACKS, CacheFile
from cis2gtfs.store.tables import COLUMNS, KEYS, Tables, no_tables


def file_in(folder: Path | None, tracks: bool) -> CacheFile | None:
    return CacheFile(folder / (MESSAGES_WITH_TRACKS if tracks else MESSAGES)) if folder else None


def read(file: CacheFile | None) -> Tables:
    stored = file.read() if file and os.path.isfile(file.path) else {}
    return {name: stored.pop(name).to_dict(as_series=False) for name in list(stored)} or no_tables()


def save(file: CacheFile, fresh: Tables, gone: list[int]) -> str:
    """Add the fresh tables and drop the sources that are gone. Returns why that failed, if it did.

    The file is read again here, as another run may have replaced it.
    """
    import polars as pl

    old, sound, tables = file.read(), fresh["sources"]["source"], {}
    for name, columns in COLUMNS.items():
        new = pl.DataFrame(fresh[name], schema=columns)
        earlier = old.get(name, new.clear())
        if name == "values":
            tables[name] = pl.concat([earlier, new]).unique("key")
        else:
            source = pl.col("source")
            parts = earlier.filter(~source.is_in(gone + sound)), new.filter(source.is_in(sound))
            tables[name] = pl.concat(parts)
    if gone:
        values, used = tables["values"], set[int]()
        reached = {
            key for name in KEYS for column in KEYS[name] for key in tables[name][column].unique()
        }
        while reached:
            used |= reached
            parts_of = values.filter(pl.col("key").is_in(list(reached)))["parts"]
            reached = set(array("q", b"".join(parts_of))) - used
        tables["values"] = values.filter(pl.col("key").is_in(list(used)))
    return file.write(tables)
