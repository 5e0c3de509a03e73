"""What Windows does differently, imitated on any system."""

import os
import time
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from cis2gtfs.base import staging
from cis2gtfs.base.cache_file import CacheFile
from cis2gtfs.store import listing
from tests.support.messages import MONDAY, path
from tests.support.packing import zipped


def as_on_windows(status, inode):
    """There, `st_ctime` is the time of creation, which a file takes over from one it replaces."""
    kept = {name: getattr(status, name) for name in ("st_mode", "st_size", "st_mtime_ns")}
    return SimpleNamespace(**kept, st_ino=inode, st_ctime_ns=10**18 + 1)


@pytest.fixture
def windows(monkeypatch):
    """A folder's listing gives no inode, although the file itself does."""

    @contextmanager
    def scandir(folder):
        with os.scandir(folder) as entries:
            yield [
                SimpleNamespace(
                    name=entry.name,
                    is_file=entry.is_file,
                    is_dir=entry.is_dir,
                    stat=lambda entry=entry: as_on_windows(entry.stat(), 0),
                )
                for entry in entries
            ]

    def stat(file):
        return as_on_windows(os.stat(file), os.stat(file).st_ino)

    imitated = SimpleNamespace(path=os.path, sep=os.sep, scandir=scandir, stat=stat)
    monkeypatch.setattr(listing, "os", imitated)


def test_an_archive_in_a_folder_is_read(windows, convert, monkeypatch):
    monkeypatch.setattr(listing, "_SHARED_FROM_BYTES", 1)
    result = convert(files={"2026/JR2026.zip": zipped({"a.xml": path("A 08:00, B 08:10")})})
    assert result.on(MONDAY) == ["A 08:00, B 08:10"]


def test_the_cache_sees_a_file_replaced_by_one_of_equal_size_and_time(
    windows, convert, write, tmp_path
):
    folder, later = write(path("A 08:00, B 08:10")), write(path("A 09:00, B 09:10"))
    for file in folder / "001.xml", later / "001.xml":
        os.utime(file, (1e9, 1e9))
    convert(inputs=folder, cache=tmp_path / "cache")
    (later / "001.xml").replace(folder / "001.xml")
    assert convert(inputs=folder, cache=tmp_path / "cache").on(MONDAY) == ["A 09:00, B 09:10"]


def test_a_file_just_written_on_a_coarse_clock_is_not_cached(windows, convert, write, tmp_path):
    """FAT keeps the time of creation to 10 ms, but that of modification to two seconds."""
    folder, second = write(path("A 08:00, B 08:10")), int(time.time())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(listing, "time", SimpleNamespace(time_ns=lambda: (second + 1) * 10**9))
        for times in "A 08:00, B 08:10", "A 09:00, B 09:10":
            (folder / "001.xml").write_text(path(times))
            os.utime(folder / "001.xml", (second, second))
            assert convert(inputs=folder, cache=tmp_path / "cache").on(MONDAY) == [times]


def test_a_cache_that_another_run_reads_for_a_moment_is_replaced(monkeypatch, tmp_path):
    refusals, replace = iter([True]), os.replace

    def refusing(*paths):
        if next(refusals, False):
            raise PermissionError
        replace(*paths)

    monkeypatch.setattr(staging, "_REPLACE_WAITS", (0,))
    monkeypatch.setattr(os, "replace", refusing)
    cache = CacheFile(tmp_path / "cache")
    assert (cache.write(b"new"), cache.read()) == ("", b"new")
