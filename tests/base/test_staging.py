import os

import pytest

from cis2gtfs.base import staging


@pytest.fixture
def held(monkeypatch, tmp_path):
    """Imitates Windows, which refuses to replace a file while another program reads it."""

    def held(refusals):
        left, replace = iter(range(refusals)), os.replace

        def refusing(*paths):
            if next(left, None) is not None:
                raise PermissionError
            replace(*paths)

        monkeypatch.setattr(staging, "_REPLACE_WAITS", (0, 0, 0))
        monkeypatch.setattr(os, "replace", refusing)
        for name in "new", "old":
            (tmp_path / name).write_text(name)
        return tmp_path / "new", tmp_path / "old"

    return held


def test_a_feed_that_a_reader_holds_for_a_moment_is_replaced(held):
    new, old = held(3)
    staging.put_in_place(new, old)
    assert old.read_text() == "new"


def test_a_feed_that_stays_held_is_kept_and_the_error_is_raised(held):
    new, old = held(4)
    with pytest.raises(PermissionError):
        staging.put_in_place(new, old)
    assert old.read_text() == "old"
