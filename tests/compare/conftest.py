import zipfile

import pytest

from tests.support.messages import at, path

JUNE = "2026-06-01..2026-06-30"
TRAIN = path("A 08:00, B 08:10/08:11, C 08:20/08:21, D 08:30/08:31, E 08:40", JUNE)
# It keeps the feeds' span, and every station, whatever becomes of the other.
STEADY = path([at(n, f"12:0{i}") for i, n in enumerate("ABCDEFGH")], JUNE, "STEADY", number=9)


def reroute(points, days="2026-06-03", core="DETOUR", **options):
    return path(points, days, core, replaces="PATH1", number=95001, **options)


@pytest.fixture
def feeds(convert):
    """An old feed, and the same with changes."""

    def feeds(*changes, base=(TRAIN, STEADY), **options):
        quick = {"format": "gtfs", "validate": False}
        return convert(*base, **quick), convert(*base, *changes, **quick | options)

    return feeds


@pytest.fixture
def edited(tmp_path):
    """A copy of a feed, with a function applied to the name and text of each table."""

    def edited(output, edit):
        target = tmp_path / "edited.zip"
        with zipfile.ZipFile(output.gtfs.path) as old, zipfile.ZipFile(target, "w") as new:
            for name in old.namelist():
                if (text := edit(name, old.read(name).decode())) is not None:
                    new.writestr(name, text)
        return target

    return edited
