"""Which replies count as a whole file."""

import zipfile

import pytest

from cis2gtfs.download.client import BadContent
from cis2gtfs.download.store import check_transfer
from tests.support.messages import cancellation, path
from tests.support.packing import as_bytes, gzipped, zipped

PAGE = "<!DOCTYPE html><html><body>Maintenance</body></html>"
STORED = zipped({"PA_1.xml": path()}, zipfile.ZIP_STORED)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (path(), None),
        (cancellation(), None),
        (zipped({"PA_1.xml": "<CZPTTCISMessage>"}), None),
        (path()[:-10], "XML"),
        (gzipped(PAGE), "a web page"),
        (PAGE, "a web page"),
        ("<Other/>", "not a CZPTT message"),
        (STORED.replace(b"08:00", b"09:00"), "PA_1.xml is damaged in the archive"),
        (STORED[:-30], "cut short or damaged"),
    ],
    ids=range(9),
)
def test_a_whole_message_or_archive_passes_and_anything_else_names_its_fault(data, cause):
    try:
        check_transfer("PA_1.xml.zip", as_bytes(data))
    except BadContent as fault:
        assert cause and cause in str(fault)
    else:
        assert not cause
