from pathlib import Path

import pytest

from cis2gtfs.base.workers import Pool
from cis2gtfs.store.listing import list_sources

FILES = ["a.xml", "b/.hidden", "b/c/x.xml", "b/d.xml", "c.xml", "d/.hidden", "d/x.xml", "e.xml"]


@pytest.mark.parametrize("jobs", [0, 2])
def test_folders_listed_side_by_side_keep_their_order_and_every_file(tmp_path, jobs):
    for name in reversed(FILES):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
    (tmp_path / "f").symlink_to(tmp_path / "b")
    with Pool(jobs) as workers:
        listing = list_sources([tmp_path, tmp_path / "d"], (), (), workers)
    found = [(Path(s.name).relative_to(tmp_path).as_posix(), s) for s in listing.sources()]
    assert [name for name, _ in found] == [*FILES, "d/.hidden", "d/x.xml"]
    for name, source in found:
        assert source.clutter == name.endswith(".hidden")
        assert source.packed_bytes == (0 if source.clutter else len(name))
