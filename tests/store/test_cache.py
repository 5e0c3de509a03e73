"""The cache changes the cost of a run, and nothing else."""

import os
import shutil
import subprocess
import time
from contextlib import suppress
from itertools import count

import pytest
from filelock import FileLock
from hypothesis import given
from hypothesis import strategies as st

from cis2gtfs import ConversionError
from cis2gtfs.base import cache_file
from cis2gtfs.czptt import read as reader
from cis2gtfs.store import listing as sources
from cis2gtfs.store.cache import Cache
from cis2gtfs.track import routing
from tests.support.generated import seeded
from tests.support.messages import WEEK, at, cancellation, path
from tests.support.networks import CURVY, feature, geojson, near
from tests.support.packing import as_bytes, gzipped, zipped
from tests.support.running import PROGRAM, Output, command
from tests.test_properties import SAMPLES, as_messages, timetables

FILES = {
    "train.xml": path(days=WEEK),
    "2026-05/cancel.xml.zip": gzipped(cancellation("2026-06-02")),
    "others.zip": zipped({"a.xml": SAMPLES[0], "b.xml": SAMPLES[1], "notes.txt": "Read me"}),
    "legacy.xml": path(core="OLD", name="Šohaj", number=3).encode("cp1250"),
}
STORED = ".cis2gtfs.messages"


@pytest.fixture(autouse=True)
def parsed(monkeypatch):
    """The names of the documents that are parsed. Files count as settled at once."""
    names, parse = [], reader.read_quickly
    monkeypatch.setattr(sources, "_TICK_NS", -1)
    monkeypatch.setattr(
        reader, "read_quickly", lambda data, name: names.append(name) or parse(data, name)
    )
    return names


@pytest.fixture
def folder(write):
    return write(files=FILES)


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


@pytest.fixture
def night(convert, folder, cache, parsed):
    """Converts with the cache, holds that against a run without, and says what it parsed."""

    def night(inputs=folder, **options):
        options = {"inputs": inputs, "validate": False, "cache": cache} | options
        plain = convert(**options | {"cache": False})
        parsed.clear()
        cached = convert(**options)
        assert (cached.feeds, cached.report) == (plain.feeds, plain.report)
        return sorted(name.rpartition("/")[2] for name in parsed)

    return night


def rewrite(file, content):
    """Lets the file system's clock tick first."""
    time.sleep(0.011)
    file.write_bytes(as_bytes(content))


def test_only_new_and_changed_files_are_parsed(night, folder, cache):
    assert len(night()) == 5
    assert night() == []
    (folder / "new.xml").write_text(cancellation("2026-06-04"))
    rewrite(folder / "train.xml", path("A 09:00, C 09:20", WEEK))
    assert night() == ["new.xml", "train.xml"]
    (folder / "2026-05/cancel.xml.zip").unlink()
    (folder / "others.zip").unlink()
    assert night() == night(from_date="2026-06-03", ids=[]) == []
    assert len(list(cache.iterdir())) == 2


def test_a_change_that_keeps_the_size_and_the_time_is_seen(night, folder):
    night()
    before = (file := folder / "train.xml").stat()
    rewrite(file, FILES["train.xml"].replace("08:00", "07:59"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert night() == ["train.xml"]


def test_a_file_that_has_only_just_changed_is_not_kept(night, monkeypatch):
    monkeypatch.setattr(sources, "_TICK_NS", 10**12)
    assert night() == night() != []


def test_a_broken_file_is_tried_again(night, folder):
    (folder / "broken.xml").write_text("junk")
    night()
    assert night() == ["broken.xml"]


def test_the_spelling_order_and_repetition_of_inputs(night, folder, monkeypatch):
    (folder / "later.xml").write_text(path("A 09:00, C 09:20", WEEK))
    night()
    monkeypatch.chdir(folder)
    assert night(".") == night(["train.xml", "later.xml"]) == []
    assert night(["later.xml", "train.xml"]) == []
    assert night(["train.xml", "later.xml", "train.xml"]) == ["train.xml"]


def test_the_members_of_a_large_archive(night, folder, monkeypatch):
    monkeypatch.setattr(sources, "_SHARED_FROM_BYTES", 1)
    night()
    assert night() == []
    rewrite(folder / "others.zip", zipped({"a.xml": SAMPLES[2]}))
    assert night() == ["a.xml"]


def test_tracks_have_their_own(night):
    night()
    assert len(night(tracks=True)) == 5
    assert night() == night(tracks=True) == []


def test_a_cache_of_other_code_is_not_used(night, monkeypatch):
    night()
    monkeypatch.setattr(cache_file.CacheFile.__new__, "__defaults__", ("", b"another"))
    assert len(night()) == 5


def test_an_upgrade_in_the_middle_of_a_run_leaves_no_cache(night, cache, monkeypatch):
    monkeypatch.setattr(cache_file, "_code_on_disk", lambda: b"newer than the code that runs")
    night()
    assert not (cache / STORED).exists()


def test_it_forgets_what_is_gone(night, folder, cache):
    def text():
        return str(list(Cache(cache, tracks=False)))

    night()
    assert "Pozor" in text()
    (folder / "others.zip").unlink()
    night()
    assert "Pozor" not in text()


def test_a_night_adds_only_what_is_new(night, folder, cache):
    def sizes():
        batches = list(Cache(cache, tracks=False))
        values = [key for tables in batches for key in tables["values"]["key"]]
        return len(values), sum(len(tables["paths"]["id"]) for tables in batches)

    (folder / "half.zip").write_bytes(zipped({"a.xml": path(core="HALF"), "b.xml": "junk"}))
    night()
    values, paths = sizes()
    (folder / "same.xml").write_text(FILES["train.xml"])
    night()
    assert sizes() == (values, paths + 1)


def test_damage_anywhere_costs_only_time(night, cache):
    night(format="gtfs")
    sound = (cache / STORED).read_bytes()
    for place in range(0, len(sound), len(sound) // 12):
        for damaged in (
            sound[:place],
            sound[:place] + bytes([sound[place] ^ 4]) + sound[place + 1 :],
        ):
            (cache / STORED).write_bytes(damaged)
            night(format="gtfs")
    assert night() == []


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="This system has no named pipes.")
def test_a_named_pipe_in_its_place_is_not_waited_for(night, cache):
    cache.mkdir()
    os.mkfifo(cache / STORED)
    assert len(night()) == 5


def test_a_cache_in_use_is_read_and_left_alone(night, folder, cache):
    night()
    (folder / "new.xml").write_text(cancellation("2026-06-04"))
    with FileLock(cache / f"{STORED}.lock"):
        assert night() == night() == ["new.xml"]


def test_a_cache_that_cannot_be_written(folder, stations, tmp_path):
    options = "--stations", stations, "--jobs=1", "--cache", stations / "below-a-file"
    result = command("convert", folder, "-o", tmp_path / "out", "--no-validate", *options)
    assert result.exit_code == 0
    assert "Going on without a cache in" in result.stderr


def test_a_cache_among_the_inputs_is_no_input(night, folder):
    before = night(cache=folder)
    assert before
    assert night(cache=folder) == []


def test_a_refused_run_keeps_what_it_read(convert, night, folder, cache):
    with pytest.raises(ConversionError):
        convert(inputs=folder, cache=cache, operators=["9"])
    assert night() == []


def test_a_download_folder_has_one_unless_told_otherwise(write, stations, tmp_path, parsed):
    data = write(files={"2026/.download.json": '{"complete": true, "archives": {}}'} | FILES)
    (config := tmp_path / "c.toml").write_text("cache = false")

    def run(*options):
        parsed.clear()
        quick = "--no-validate", "--jobs=1", "--stations", stations
        assert command("convert", data, "-o", tmp_path / "out", *quick, *options).exit_code == 0
        return len(parsed), Output(tmp_path / "out").counts

    cold = run("--no-cache")
    assert run("--config", config) == cold
    assert not (data / ".cache").exists()
    assert (run(), run(), run("--no-cache")) == (cold, (0, cold[1]), cold)
    config.write_text('cache = "kept"')
    run("--config", config)
    assert (tmp_path / "kept" / STORED).exists()


def test_explain(folder, cache, parsed):
    asked = "explain", folder, "--train", 5001, "--date", "2026-06-02", "--jobs=1"
    plain = command(*asked).output
    assert command(*asked, "--cache", cache).output == plain
    parsed.clear()
    assert command(*asked, "--cache", cache).output == plain
    assert parsed == []


def test_routed_sections(convert, write, cache, monkeypatch):
    routed, route = [], routing.route
    monkeypatch.setattr(routing, "route", lambda *a: routed.append(len(a[1])) or route(*a))
    network = (
        write(
            files={
                "n.geojson": geojson(*(feature(CURVY, railway=kind) for kind in ("rail", "tram")))
            }
        )
        / "n.geojson"
    )
    trains = write(path())

    def night():
        options = {"inputs": trains, "rail_network": network, "validate": False, "language": "cs"}
        plain = convert(**options)
        routed.clear()
        cached = convert(**options, cache=cache)
        assert (cached.feeds, cached.report) == (plain.feeds, plain.report)
        assert len({(run.folder / "report.html").read_bytes() for run in (plain, cached)}) == 1
        return list(routed)

    assert (night(), night()) == ([1], [])
    (trains / "back.xml").write_text(path([at("C", "09:00"), at("A", "09:20")], core="BACK"))
    assert night() == [1]
    network.write_text(geojson([near("A"), near("B"), near("C")]))
    assert night() == [2]
    network.write_text(geojson([near("A"), near("B")]))  # The rest is straight, and reported.
    assert (night(), night()) == ([2], [])


@seeded(12)
@given(timetables(), st.randoms(use_true_random=True))
@pytest.mark.slow
def test_files_that_come_change_and_go_in_any_order(night, write, cache, timetable, chance):
    shutil.rmtree(cache, ignore_errors=True)
    *messages, steady = as_messages(timetable[0], [])
    messages += [*as_messages([], timetable[1]), *SAMPLES, "junk"]
    folder = write(files={"steady.xml": steady})
    for _ in range(4):
        time.sleep(0.011)
        for _ in range(chance.randint(1, 5)):
            file, other = (folder / f"{chance.randrange(6)}.xml.zip" for _ in "12")
            message = chance.choice(messages)
            packed = chance.choice([message, gzipped(message), zipped({"in.xml": message})])
            with suppress(FileNotFoundError):
                match chance.choice(["write"] * 4 + ["remove", "rename"]):
                    case "write":
                        file.write_bytes(as_bytes(packed))
                    case "remove":
                        file.unlink()
                    case _:
                        file.replace(other)
        night(folder)


_KILLED = """
import os, sys
from cis2gtfs.cli import main
steps = int(sys.argv.pop(1))

def watch(frame, event, argument):
    global steps
    if frame.f_code.co_name == "write" and frame.f_code.co_filename.endswith("cache_file.py"):
        steps -= 1
        if steps < 0:
            os._exit(9)
        return watch

sys.settrace(watch)
main()
"""


def test_a_kill_at_any_step_of_the_writing(night, folder, cache, stations, tmp_path):
    night()
    for steps in count(4, 3):
        (folder / f"{steps}.xml").write_text(path(core=f"NEW{steps}", number=steps))
        options = "--stations", stations, "--cache", cache, "--jobs=1", "--no-validate", "-q"
        arguments = steps, "convert", folder, "-o", tmp_path / "out", *options
        killed = subprocess.run([PROGRAM[0], "-c", _KILLED, *map(str, arguments)], check=False)
        assert set(night(format="gtfs")) <= {f"{steps}.xml"}
        if killed.returncode != 9:
            break
    assert steps > 10
    assert {file.name for file in cache.iterdir()} == {STORED, f"{STORED}.lock"}
