"""Files, gzip, zip and folders in any mix, and the limits on them."""

import random
import subprocess
import sys
import zipfile
import zlib

import pytest

from cis2gtfs import ConversionError
from tests.support.messages import WEEK, cancellation, path
from tests.support.packing import gzipped, zipped

TRAIN, CANCELLED = path(days=WEEK), cancellation("2026-06-02")
BOTH = {"train.xml": TRAIN, "cancel.xml": CANCELLED}
# Makes an archive large enough to be shared out member by member.
BALLAST = {"manual.pdf": b"%PDF" + random.Random(1).randbytes(200_000)}

LAYOUTS = {
    "upper-case extensions": {"TRAIN.XML": TRAIN, "CANCEL.XML.GZ": gzipped(CANCELLED)},
    "no extension": {"train": TRAIN, "cancel": gzipped(CANCELLED)},
    "the portal's gzip named zip": {"JR.zip": zipped({"t.xml": TRAIN})}
    | {"2026-05/cancel_PA_1.xml.zip": gzipped(CANCELLED)},
    "a zip named gz": {"all.gz": zipped(BOTH)},
    "stored": {"all.zip": zipped(BOTH, zipfile.ZIP_STORED)},
    "bzip2": {"all.zip": zipped(BOTH | BALLAST, zipfile.ZIP_BZIP2)},
    "a large zip": {"all.zip": zipped(BOTH | BALLAST)},
    "folders in a zip": {"all.zip": zipped({"a/": "", "a/b/t.xml": TRAIN, "c/c.xml": CANCELLED})},
    "gzip in a zip": {"all.zip": zipped({n: gzipped(t) for n, t in BOTH.items()} | BALLAST)},
    "a zip in a zip in gzip": {"all.zip.gz": gzipped(zipped({"inner.zip": zipped(BOTH)}))},
    "gzip in two parts": {"t.gz": gzipped(TRAIN[:500]) + gzipped(TRAIN[500:]), "c": CANCELLED},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(convert, layout):
    result = convert(files=LAYOUTS[layout], validate=False)
    assert result.feeds == convert(files=BOTH, validate=False).feeds
    assert len(result.gtfs.days(result.trips[0])) == 6
    assert not result.warnings


def test_files_that_are_not_messages_are_counted(convert):
    clutter = {
        "popis.pdf": b"%PDF-1.4 \xff\xfe",
        "__MACOSX/._train.xml": b"\x00\x05\x16\x07",
        ".DS_Store": b"\x00",
        "notes.txt": "hello",
        "list.xlsx": zipped({"sheet.xml": "<worksheet/>"}),
        "other.xml": "<settings/>",
    }
    result = convert(files=BOTH | clutter)
    assert result.counts["file_passed_over"] == len(clutter)
    assert not result.warnings


def test_an_earlier_output_among_the_inputs_is_passed_over(convert, write):
    folder = write(files=BOTH)
    first = convert(inputs=folder, output=folder / "out")
    before = first.feeds
    for output in folder / "out", None:
        again = convert(inputs=folder, output=output)
        assert again.feeds == before
        assert not again.warnings
    assert again.counts["file_passed_over"]


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_a_loop_of_links_is_walked_once(convert, write):
    folder = write(files=BOTH)
    (folder / "loop").symlink_to(folder)
    assert convert(inputs=folder).report["messages"]["total"] == 2


def nested(depth):
    content = path(core="DEEP", number=2)
    for _ in range(depth):
        content = zipped({"inner.zip": content})
    return content


def test_nesting_is_limited(convert):
    assert convert(TRAIN, files={"a.zip": nested(5)}).outcomes == {"published": 2}
    result = convert(TRAIN, files={"a.zip": nested(6)})
    assert "nested over the limit of 5" in result.details("message_skipped")[0]


def test_a_damaged_member_does_not_take_the_others_with_it(convert):
    other = path(core="OTHER", number=2)
    for ballast in {}, BALLAST:
        archive = bytearray(zipped({"a.xml": other, "b.xml": TRAIN} | ballast))
        archive[100] ^= 0xFF
        result = convert(files={"all.zip": bytes(archive)})
        assert result.outcomes == {"published": 1}
        assert result.examples("message_skipped")[0]["file"].endswith("all.zip/a.xml")


_PEAK = """
import sys
from cis2gtfs.czptt.containers import Unpacker
(remark,) = Unpacker().unpack("blanks.xml.gz", lambda: open(sys.argv[1], "rb"))
print(remark.detail, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_gigabyte_of_blanks_is_refused_without_unpacking_it(tmp_path):
    packer = zlib.compressobj(wbits=31)
    blocks = [packer.compress(b" " * 2**20) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2)]
    bomb = tmp_path / "blanks.xml.gz"
    bomb.write_bytes(blocks[0] + blocks[1] * 1023)
    said = subprocess.check_output([sys.executable, "-c", _PEAK, bomb], text=True)
    assert "more than the limit of 8 MB" in said
    assert int(said.split()[-1]) < 100_000


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "no CZPTT message found"),
        ({"a.pdf": b"%PDF"}, "no CZPTT message found"),
        ({"c.xml": CANCELLED}, "only cancellations found"),
        ({"t.xml": TRAIN[:400]}, r"t\.xml: it is cut short"),
        ({"t.7z": b"7z\xbc\xaf\x27\x1c"}, "unpack this one first"),
    ],
)
def test_input_with_nothing_usable(convert, files, cause):
    with pytest.raises(ConversionError, match=cause):
        convert(files=files)
