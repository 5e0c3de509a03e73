"""What becomes of a test whose real data is missing."""

import pytest

from tests.support import shared as data


@pytest.mark.parametrize(
    ("ci", "folder", "outcome"),
    [("true", ".", pytest.fail), ("true", "absent", pytest.skip), ("", ".", pytest.skip)],
)
def test_it_fails_only_in_ci_with_a_folder_of_data(monkeypatch, tmp_path, ci, folder, outcome):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr(data, "_FOLDER", tmp_path / folder)
    with pytest.raises(BaseException, match=data.ANNUAL) as raised:
        data.shared(data.ANNUAL)
    assert raised.type is outcome.Exception
