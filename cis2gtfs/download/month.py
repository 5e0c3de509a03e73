"""The change files of one month that are here, against what the listing shows of them."""

import json
import os
from contextlib import nullcontext
from pathlib import Path

from cis2gtfs.download.listing import Entry
from cis2gtfs.download.store import Store, is_whole
from cis2gtfs.inputs.download_folder import LISTING

# When this many files, and most of the month, change their time but not their size, it is the
# server's clock or layout that has changed.
_MANY = 50


class Month:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # By name: the listing's stamp, and the size and time with which the file was seen whole.
        self._known: dict[str, tuple[str, int, int]] = {}
        try:
            stored = json.loads((folder / LISTING).read_bytes())
            self._known = {name: (str(a), int(b), int(c)) for name, (a, b, c) in stored.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            pass  # What is here is checked, and taken on.
        self._saved = dict(self._known)
        with os.scandir(folder) if folder.is_dir() else nullcontext(()) as entries:
            self._here = {
                e.name: (s.st_size, s.st_mtime_ns)
                for e in entries
                if e.is_file() and (s := e.stat())
            }

    def shows_sizes(self, listed: dict[str, Entry]) -> bool:
        return any(self._here[name][0] == listed[name].size for name in self._here.keys() & listed)

    def wanted(self, listed: dict[str, Entry], sizes: bool) -> list[str]:
        """The files that are absent, damaged or rewritten. `sizes`: whether the listing's hold."""
        wanted, restamped = [], []
        for name, entry in listed.items():
            here, known = self._here.get(name), self._known.get(name)
            if here and known == (entry.stamp, *here):
                continue
            resized = here and sizes and entry.size not in (None, here[0])
            if (
                not here
                or resized
                or not ((known and known[1:] == here) or is_whole(self.folder / name))
            ):
                wanted.append(name)
            elif known and known[0] not in ("", entry.stamp):
                restamped.append(name)
            else:
                self._known[name] = entry.stamp, *here
        if len(restamped) < max(_MANY, len(listed) / 2):
            return wanted + restamped
        self._known |= {name: (listed[name].stamp, *self._here[name]) for name in restamped}
        return wanted

    def arrived(self, name: str, entry: Entry) -> None:
        status = (self.folder / name).stat()
        self._here[name] = status.st_size, status.st_mtime_ns
        self._known[name] = entry.stamp, *self._here[name]

    def save(self, store: Store) -> None:
        if self._known != self._saved:
            store.put(self.folder / LISTING, json.dumps(self._known, sort_keys=True).encode())
            self._saved = dict(self._known)
