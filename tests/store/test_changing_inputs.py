"""An input that changes while it is read gives a clear refusal, and blames no message."""

import shutil

import pytest

from cis2gtfs import ConversionError, store
from cis2gtfs.base.staging import work_folder
from cis2gtfs.store import listing
from tests.support.messages import cancellation, path
from tests.support.packing import zipped
from tests.support.running import command

FILES = {
    "2026/.download.json": '{"complete": true, "archives": {}}',
    "2026/JR2026.zip": zipped({"a.xml": path(), "b.xml": path(core="B", number=3)}),
    "2026/2026-05/cancel.xml": cancellation(core="B"),
}


def replace_the_archive(data):
    (data / "new").write_bytes(zipped({"longer-name.xml": path(core="C"), "b.xml": path()}))
    (data / "new").replace(data / "2026/JR2026.zip")


def start_a_download(data):
    (data / "new").write_text('{"complete": false, "archives": {}}')
    (data / "new").replace(data / "2026/.download.json")


@pytest.mark.parametrize(
    "change",
    [replace_the_archive, start_a_download, lambda data: shutil.rmtree(data / "2026/2026-05")],
)
def test_a_change_between_the_listing_and_the_reading(convert, write, monkeypatch, change):
    data, read = write(files=FILES), store.read_tables
    monkeypatch.setattr(listing, "_SHARED_FROM_BYTES", 1)
    monkeypatch.setattr(store, "read_tables", lambda *given: change(data) or read(*given))
    with pytest.raises(ConversionError, match="changed while it was being read, perhaps because"):
        convert(inputs=data)


def test_a_fetch_that_is_already_running(write):
    start_a_download(data := write(files=FILES))
    with work_folder(data):
        assert "`cis2gtfs fetch` is running" in command("explain", data, "--train", 5001).stderr
    assert command("explain", data, "--train", 5001).exit_code == 0
