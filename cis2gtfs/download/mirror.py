"""Mirrors one timetable year of the portal.

Change files are never rewritten, so one that is here is not asked for again. Archives are, with
the headers of the copy at hand. The year counts as incomplete from before the first download
until after the last, so a killed run leaves the truth behind.
"""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import in_order
from cis2gtfs.download.client import Client, DownloadError, NotFound, Reply
from cis2gtfs.download.listing import Listing, read_listing
from cis2gtfs.download.outcome import Outcome
from cis2gtfs.download.store import Store, check_transfer
from cis2gtfs.inputs.download_folder import STATE, YearState

# Listings grow during a download, so they are read again until they bring nothing new.
_MOST_ROUNDS = 4
# After this many failures in a row the server is down, and is left in peace.
_FAILURES_IN_A_ROW = 12


class _File(NamedTuple):
    url: str
    path: Path
    is_archive: bool


class YearMirror:
    def __init__(
        self, year: int, portal: str, client: Client, store: Store, progress: Progress
    ) -> None:
        self._year = year
        self._url = f"{portal.rstrip('/')}/{year}/"
        self._client = client
        self._store = store
        self._progress = progress
        self._folder = store.root / str(year)
        self._state = YearState.read(self._folder / STATE)
        self._outcome = Outcome(f"Timetable {year}")
        self._seen: set[Path] = set()
        self._archives: set[str] = set()

    def run(self, must_exist: bool) -> Outcome:
        outcome = self._outcome
        outcome.essential = must_exist or self._folder.is_dir()
        if self._folder.is_dir():
            self._save(complete=False)
        try:
            top = self._client.get(self._url, read_listing)
            if not (top.files or top.months):
                raise NotFound("the folder is empty")
        except DownloadError as error:
            if isinstance(error, NotFound) and not outcome.essential:
                outcome.remarks.append("not published yet")
            else:
                outcome.fail(self._url, error, self._folder)
            return outcome
        outcome.essential = True
        self._save(complete=False)
        self._rounds(top)
        if not outcome.failures:
            self._remove_withdrawn_archives()
            self._save(complete=True)
        return outcome

    def _rounds(self, top: Listing | None) -> None:
        for _ in range(_MOST_ROUNDS):
            before = self._outcome.downloaded
            if not self._download(list(self._wanted(top))) or self._outcome.downloaded == before:
                break
            top = None

    def _save(self, complete: bool) -> None:
        self._state.complete = complete
        self._store.put(self._folder / STATE, self._state.to_bytes())

    def _list(self, url: str, folder: Path) -> Listing:
        try:
            return self._client.get(url, read_listing)
        except DownloadError as error:
            self._outcome.fail(url, error, folder)
            return Listing({}, {}, [])

    def _wanted(self, top: Listing | None) -> Iterator[_File]:
        """The files that this run has not met yet, and does not have."""
        stage = f"Listing {self._year}"
        top = top or self._list(self._url, self._folder)
        self._archives |= top.files.keys()
        yield from self._new(top, self._folder)
        for done, (month, url) in enumerate(sorted(top.months.items())):
            self._progress(stage, done, len(top.months))
            yield from self._new(self._list(url, self._folder / month), self._folder / month)

    def _new(self, listing: Listing, folder: Path) -> Iterator[_File]:
        for href in listing.refused:
            if (remark := f"a link was not followed: {href}") not in self._outcome.remarks:
                self._outcome.remarks.append(remark)
        is_archive = folder == self._folder
        present = set(os.listdir(folder)) if folder.is_dir() and not is_archive else set()
        for name, url in listing.files.items():
            if (path := folder / name) not in self._seen:
                self._seen.add(path)
                if name in present:
                    self._outcome.unchanged += 1
                else:
                    yield _File(url, path, is_archive)

    def _download(self, files: list[_File]) -> bool:
        """False if the server was given up on."""
        outcome, in_a_row = self._outcome, 0
        pool = ThreadPoolExecutor(self._client.connections)
        try:
            tasks = (pool.submit(self._fetch, file) for file in files)
            results = in_order(tasks, 4 * self._client.connections)
            for done, (file, result) in enumerate(zip(files, results, strict=True), 1):
                self._progress(f"Downloading {self._year}", done, len(files))
                if isinstance(result, DownloadError):
                    outcome.fail(file.url, result, file.path)
                    in_a_row += not isinstance(result, NotFound)
                    if in_a_row >= _FAILURES_IN_A_ROW:
                        outcome.remarks.append(f"gave up with {len(files) - done:,} files to go")
                        return False
                    continue
                in_a_row = 0
                outcome.downloaded += result.body is not None
                outcome.unchanged += result.body is None
                if file.is_archive:
                    self._state.archives[file.path.name] = result.marks
                    self._save(complete=False)
        except BaseException:
            self._client.stop()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
        return True

    def _fetch(self, file: _File) -> Reply | DownloadError:
        def accept(reply: Reply) -> Reply:
            if reply.body is not None:
                check_transfer(file.path.name, reply.body)
                self._store.put(file.path, reply.body)
            return reply

        held = file.is_archive and file.path.is_file()
        try:
            known = self._state.archives.get(file.path.name) if held else None
            return self._client.get(file.url, accept, known)
        except DownloadError as error:
            return error

    def _remove_withdrawn_archives(self) -> None:
        """An archive that gave way to another would keep its deleted trains running."""
        for name in sorted(self._state.archives.keys() - self._archives) if self._archives else ():
            (self._folder / Path(name).name).unlink(missing_ok=True)
            del self._state.archives[name]
            self._outcome.remarks.append(f"removed {name}, which the portal no longer lists")
