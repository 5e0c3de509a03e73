"""Mirrors one timetable year of the portal.

A change file is asked for when it is absent or damaged, or the listing shows that it was rewritten.
Archives are asked for with the headers of the copy at hand. The year counts as incomplete from
before the first download until after the last, so a killed run leaves the truth behind.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import in_order
from cis2gtfs.base.years import year_in_force
from cis2gtfs.download.client import (
    BadContent,
    BadFile,
    Broken,
    Client,
    DownloadError,
    NotFound,
    Reply,
)
from cis2gtfs.download.listing import Entry, FolderPage, read_listing
from cis2gtfs.download.month import Month
from cis2gtfs.download.result import FetchResult
from cis2gtfs.download.store import WEB_PAGE, Store, check_transfer, is_whole
from cis2gtfs.inputs.download_folder import STATE, Fault, YearState

# Listings grow during a download, so they are read again until they bring nothing new.
_MOST_ROUNDS = 4
# After this many failures in a row the server is down, and is left in peace.
_FAILURES_IN_A_ROW = 12
# A file that fails on this many days, while its listing works, is broken at the source.
_LASTING_DAYS = 3


class _File(NamedTuple):
    entry: Entry
    path: Path
    # None for an archive.
    month: Month | None

    @property
    def key(self) -> str:
        return f"{self.path.parent.name}/{self.path.name}"


class YearMirror:
    def __init__(
        self, year: int, today: date, portal: str, client: Client, store: Store, progress: Progress
    ) -> None:
        self._year = year
        self._today = today
        self._url = f"{portal.rstrip('/')}/{year}/"
        self._client = client
        self._store = store
        self._progress = progress
        self._folder = store.root / str(year)
        self._state = YearState.read(self._folder / STATE)
        self._outcome = FetchResult(f"Timetable {year}")
        self._months: dict[str, Month] = {}
        self._seen: set[tuple[str, str]] = set()
        self._archives: set[str] = set()
        self._failed: set[str] = set()

    def is_settled(self) -> bool:
        """Whether the year is over, and all of it is here and whole."""
        return self._state.closed and all(
            is_whole(self._folder / name) for name in self._state.archives
        )

    def run(self, must_exist: bool) -> FetchResult:
        outcome, state = self._outcome, self._state
        over, was_complete = self._year < year_in_force(self._today), state.complete
        outcome.essential = must_exist or (bool(state.archives) and not over)
        if self._folder.is_dir():
            self._save(complete=False)
        try:
            top = self._client.get(self._url, read_listing)
            if not (top.files or top.months):
                raise NotFound("the folder is empty")
        except DownloadError as error:
            if not isinstance(error, NotFound) or outcome.essential or (over and not was_complete):
                outcome.fail(self._url, error, self._folder)
            elif over:
                outcome.notes.append("The portal no longer has this year.")
                self._save(complete=True, closed=True)
            else:
                outcome.notes.append("The portal has not published this year yet.")
            return outcome
        outcome.essential |= bool(top.files) and not over
        self._save(complete=False)
        self._rounds(top)
        if not (outcome.failures or self._archives or any(self._folder.glob("*.zip"))):
            outcome.fail(
                self._url, "it lists no annual archive", self._folder / f"JR{self._year}.zip"
            )
        if not outcome.failures:
            self._remove_withdrawn_archives()
            state.faults = {
                key: fault for key, fault in state.faults.items() if key in self._failed
            }
        self._save(complete=not outcome.failures, closed=over and not outcome.failures)
        return outcome

    def _rounds(self, top: FolderPage | None) -> None:
        for _ in range(_MOST_ROUNDS):
            before = self._outcome.downloaded
            # Files that failed before go last, so that they hold up no other.
            files = sorted(self._wanted(top), key=lambda file: file.key in self._state.faults)
            try:
                if not self._download(files) or self._outcome.downloaded == before:
                    break
            finally:
                for month in self._months.values():
                    month.save(self._store)
            top = None

    def _save(self, complete: bool, closed: bool = False) -> None:
        self._state.complete, self._state.closed = complete, closed
        self._store.put(self._folder / STATE, self._state.to_bytes())

    def _list(self, url: str, folder: Path) -> dict[str, Entry]:
        """The files that this run has not met yet."""
        try:
            return self._unseen(self._client.get(url, read_listing), folder)
        except DownloadError as error:
            self._outcome.fail(url, error, folder)
            return {}

    def _unseen(self, listing: FolderPage, folder: Path) -> dict[str, Entry]:
        for href in listing.refused:
            note = f"This link in a listing was not followed: {href}"
            if note not in self._outcome.notes:
                self._outcome.notes.append(note)
        files = {
            name: e for name, e in listing.files.items() if (folder.name, name) not in self._seen
        }
        self._seen.update((folder.name, name) for name in files)
        return files

    def _wanted(self, top: FolderPage | None) -> Iterator[_File]:
        try:
            top = top or self._client.get(self._url, read_listing)
        except DownloadError as error:
            self._outcome.fail(self._url, error, self._folder)
            return
        self._archives |= top.files.keys()
        for name, entry in self._unseen(top, self._folder).items():
            yield _File(entry, self._folder / name, None)
        listed = {}
        for done, (name, url) in enumerate(sorted(top.months.items())):
            self._progress(f"Listing {self._year}", done, len(top.months))
            if name not in self._months:
                self._months[name] = Month(self._folder / name)
            listed[self._months[name]] = self._list(url, self._folder / name)
        sizes = any(month.shows_sizes(entries) for month, entries in listed.items())
        for month, entries in listed.items():
            wanted = month.wanted(entries, sizes)
            self._outcome.unchanged += len(entries) - len(wanted)
            yield from (_File(entries[name], month.folder / name, month) for name in wanted)

    def _download(self, files: list[_File]) -> bool:
        """Download the files.

        Return False if the server failed so often that the rest must wait.
        """
        outcome, in_a_row = self._outcome, 0
        pool = ThreadPoolExecutor(self._client.connections)
        try:
            tasks = (pool.submit(self._fetch, file) for file in files)
            results = in_order(tasks, 4 * self._client.connections)
            for done, (file, result) in enumerate(zip(files, results, strict=True), 1):
                self._progress(f"Downloading {self._year}", done, len(files))
                if isinstance(result, DownloadError):
                    in_a_row += not (self._note(file, result) or isinstance(result, NotFound))
                    if in_a_row >= _FAILURES_IN_A_ROW:
                        left = f"{len(files) - done:,} files were left for later"
                        outcome.notes.append(f"The server kept failing, so {left}.")
                        return False
                    continue
                in_a_row = 0
                outcome.downloaded += result.body is not None
                outcome.unchanged += result.body is None
                if file.month:
                    file.month.arrived(file.path.name, file.entry)
                    self._state.faults.pop(file.key, None)
                else:
                    self._state.archives[file.path.name] = result.marks
                    self._save(complete=False)
        except BaseException:
            self._client.stop()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
        return True

    def _note(self, file: _File, error: DownloadError) -> bool:
        """Whether it is a change that is broken at the source, which leaves the year complete."""
        at_source = False
        if file.month:
            earlier = self._state.faults.get(file.key)
            days = sorted({*(earlier.days if earlier else ()), str(self._today)})[-_LASTING_DAYS:]
            at_source = isinstance(error, Broken | NotFound) or len(days) == _LASTING_DAYS
            at_source |= bool(earlier and earlier.at_source)
            self._state.faults[file.key] = Fault(str(error), days, at_source, is_whole(file.path))
            self._failed.add(file.key)
        if at_source:
            self._outcome.broken.append(f"{file.entry.url}: {error}. It will be tried again.")
        else:
            self._outcome.fail(file.entry.url, error, file.path)
        return at_source

    def _fetch(self, file: _File) -> Reply | DownloadError:
        def accept(reply: Reply) -> Reply:
            if reply.body is not None:
                try:
                    check_transfer(file.path.name, reply.body)
                except BadContent as error:
                    # An error page, or less than the listing shows, is the way's fault.
                    as_listed = file.entry.size == len(reply.body)
                    if as_listed or not (
                        str(error) == WEB_PAGE or (file.entry.size or 0) > len(reply.body)
                    ):
                        raise BadFile(str(error)) from None
                    raise
                self._store.put(file.path, reply.body)
            return reply

        held = not file.month and is_whole(file.path)
        try:
            known = self._state.archives.get(file.path.name) if held else None
            return self._client.get(file.entry.url, accept, known)
        except DownloadError as error:
            return error

    def _remove_withdrawn_archives(self) -> None:
        """An archive that gave way to another would keep its deleted trains running."""
        for name in sorted(self._state.archives.keys() - self._archives) if self._archives else ():
            (self._folder / Path(name).name).unlink(missing_ok=True)
            del self._state.archives[name]
            self._outcome.notes.append(f"{name} was removed, as the portal no longer lists it.")
