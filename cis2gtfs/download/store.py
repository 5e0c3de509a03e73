"""Files enter the download folder whole, or not at all."""

import io
import uuid
import zipfile
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base import xmlfile
from cis2gtfs.base.staging import put_in_place
from cis2gtfs.czptt.containers import GZIP_MAGIC, ZIP_MAGIC, Document, FileFinding, Unpacker
from cis2gtfs.czptt.parse import CANCELLATION_ROOT, PATH_ROOT
from cis2gtfs.download.client import BadContent
from cis2gtfs.errors import ARCHIVE_ERRORS, reason
from cis2gtfs.findings import Code

WEB_PAGE = "the server sent a web page in its place"


class Store(NamedTuple):
    root: Path
    work: Path

    def stage(self, data: bytes) -> Path:
        staged = self.work / uuid.uuid4().hex
        staged.write_bytes(data)
        return staged

    def put(self, path: Path, data: bytes) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        put_in_place(self.stage(data), path)


def is_whole(path: Path) -> bool:
    try:
        check_transfer(path.name, path.read_bytes())
    except (OSError, BadContent):
        return False
    return True


def check_transfer(name: str, data: bytes) -> None:
    """Raises BadContent unless this is a whole archive or message.

    A whole archive with a broken message inside is kept: that is for `convert` to report.
    """
    if data.startswith(ZIP_MAGIC):
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                damaged = archive.testzip()
        except ARCHIVE_ERRORS as error:
            raise BadContent(f"the archive is cut short or damaged ({reason(error)})") from None
        if damaged:
            raise BadContent(f"{damaged} is damaged in the archive")
    elif data.startswith(GZIP_MAGIC):
        for item in Unpacker().unpack(name, lambda: io.BytesIO(data)):
            if isinstance(item, FileFinding) and item.code is Code.MESSAGE_SKIPPED:
                raise BadContent(item.detail)
            if isinstance(item, Document) and xmlfile.is_web_page(item.data):
                raise BadContent(WEB_PAGE)
    elif xmlfile.root_name(data[:4096]) in (PATH_ROOT, CANCELLATION_ROOT):
        try:
            xmlfile.parse(data)
        except xmlfile.BadXml as error:
            raise BadContent(str(error)) from None
    else:
        raise BadContent(
            WEB_PAGE if xmlfile.is_web_page(data) else "it is empty, or is not a CZPTT message"
        )
