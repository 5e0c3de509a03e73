"""Files, gzip and zip archives to the XML documents in them, told apart by content."""

import gzip
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, NamedTuple, cast

from zlib_ng import zlib_ng

from cis2gtfs.base import limits
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.members import INFLATING_ERRORS
from cis2gtfs.base.xmlfile import root_name
from cis2gtfs.czptt.parse import CANCELLATION_ROOT, PATH_ROOT
from cis2gtfs.errors import reason
from cis2gtfs.findings import Code

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
GZIP_MAGIC = b"\x1f\x8b"
_HEAD = 1 << 16
_PROLOG = 1024
USUAL_STARTS = tuple(
    f'<?xml version="1.0"?>{line_end}<{root} '.encode()
    for line_end in ("\r\n", "\n")
    for root in (PATH_ROOT, CANCELLATION_ROOT)
)
_OTHER_ARCHIVE = re.compile(
    rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar", re.S
)
_MESSAGE_NAME = re.compile(r"(\.xml|\.zip|(^|/)[^./]*\.gz)(\.gz)?$", re.IGNORECASE)
_PORTAL_NAME = re.compile(r"(^|/)(cancel_)?PA_[^/]*$", re.IGNORECASE)
_ARCHIVE_NAME = re.compile(r"(?<!\.xml)\.(zip|7z|rar|tar|tgz|tar\.\w+)$", re.IGNORECASE)
_ANNUAL_NAME = re.compile(r"(^|[/\\])(JR|GVD)\d{4}[^/\\]*\.zip$", re.IGNORECASE)
_OFFICE_NAME = (".xlsx", ".docx", ".pptx", ".ods", ".odt")


class Document(NamedTuple):
    name: str
    data: bytes


@dataclass(slots=True)
class FileFinding:
    """A finding about a file."""

    code: Code
    detail: Text
    file: str


class _Refused(ValueError):
    pass


def is_clutter(name: str) -> bool:
    """Whether the last part of a name, or a __MACOSX above it, rules out a message."""
    hidden = name.startswith(".", name.rfind("/") + 1)
    return hidden or "__MACOSX" in name or name[-5:].lower().endswith(_OFFICE_NAME)


def passed_over(name: str) -> FileFinding:
    return FileFinding(Code.FILE_PASSED_OVER, Text("not a message"), name)


def stem(name: str) -> str:
    """Files are ordered by it, so `GVD2022-oprava.zip` comes after `GVD2022.zip`."""
    return name.rpartition(".")[0] or name


def members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    files = [info for info in archive.infolist() if not info.filename.endswith("/")]
    return sorted(files, key=lambda info: (stem(info.filename), info.filename))


class Unpacker:
    """Opens one file, and all that is packed inside it."""

    def __init__(self) -> None:
        self._room = limits.INNER_ARCHIVE_UNPACKED_BYTES

    def unpack(
        self, name: str, opener: Callable[[], IO[bytes]], depth: int = 0
    ) -> Iterator[Document | FileFinding]:
        try:
            with opener() as stream:
                yield from self._contents(name, stream, depth)
        except _Refused as error:
            yield from _unreadable(name, text_of(error), depth=0)
        except INFLATING_ERRORS as error:
            detail = Text("it is cut short, damaged or unreadable ({cause})", cause=reason(error))
            yield from _unreadable(name, detail, depth)

    def member(
        self, name: str, archive: zipfile.ZipFile, info: zipfile.ZipInfo, depth: int
    ) -> Iterator[Document | FileFinding]:
        def open_member() -> IO[bytes]:
            if info.flag_bits & 1:
                raise _Refused(Text("it is protected by a password; pack it again without one"))
            if info.file_size > limits.INNER_ARCHIVE_BYTES:
                raise _Refused(_too_big(limits.INNER_ARCHIVE_BYTES))
            return archive.open(info)

        if is_clutter(name):
            yield passed_over(name)
        else:
            yield from self.unpack(name, open_member, depth)

    def _contents(
        self, name: str, stream: IO[bytes], depth: int
    ) -> Iterator[Document | FileFinding]:
        head = stream.read(_HEAD)
        if head.startswith((GZIP_MAGIC, *ZIP_MAGIC)) and depth >= limits.ARCHIVE_DEPTH:
            raise _Refused(
                Text(
                    "archives are nested over the limit of {limit} deep", limit=limits.ARCHIVE_DEPTH
                )
            )
        if head.startswith(GZIP_MAGIC):
            yield from self.unpack(name, lambda: _gunzip(head, stream), depth + 1)
        elif head.startswith(ZIP_MAGIC):
            data = self._whole(head, stream, limits.INNER_ARCHIVE_BYTES)
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                for info in members(archive):
                    if self._room < 0:
                        raise _Refused(_too_big(limits.INNER_ARCHIVE_UNPACKED_BYTES))
                    yield from self.member(f"{name}/{info.filename}", archive, info, depth + 1)
        elif _OTHER_ARCHIVE.match(head):
            raise _Refused(Text("only zip and gzip archives are read; unpack this one first"))
        elif _ANNUAL_NAME.search(name) and root_name(head) not in (PATH_ROOT, CANCELLATION_ROOT):
            raise _Refused(Text("it is not a zip archive: it may be empty, or an error page"))
        elif _should_be_message(name, head):
            yield Document(name, self._whole(head, stream, limits.MESSAGE_BYTES))
        else:
            yield passed_over(name)

    def _whole(self, head: bytes, stream: IO[bytes], limit: int) -> bytes:
        data = head if len(head) < _HEAD else head + limits.read_up_to(stream, limit - len(head))
        self._room -= len(data)
        if len(data) > limit:
            raise _Refused(_too_big(limit))
        return data


def _unreadable(name: str, detail: Text, depth: int) -> Iterator[FileFinding]:
    """Damage to a member, at some `depth`, is damage to its archive."""
    yield FileFinding(Code.MESSAGE_SKIPPED, detail, name)
    parts = name.replace("\\", "/").split("/")
    for part in parts[-2:] if depth else parts[-1:]:
        if _ARCHIVE_NAME.search(part) and not _PORTAL_NAME.search(part):
            yield FileFinding(Code.ARCHIVE_UNREADABLE, detail, name)
            break


def _too_big(limit: int) -> Text:
    return Text("it unpacks to more than the limit of {limit:,} MB", limit=limit >> 20)


def gunzipped(packed: bytes) -> bytes | None:
    """Unpack one whole gzip member of a message's size. Returns None for anything else."""
    if not packed.startswith(GZIP_MAGIC):
        return None
    inflater = zlib_ng.decompressobj(31)
    data = inflater.decompress(packed, limits.MESSAGE_BYTES)
    return data if inflater.eof and not inflater.unused_data else None


def _gunzip(head: bytes, stream: IO[bytes]) -> IO[bytes]:
    if len(head) < _HEAD and (data := gunzipped(head)) is not None:
        return io.BytesIO(data)
    stream.seek(0)
    return cast(IO[bytes], gzip.GzipFile(fileobj=stream))


def _should_be_message(name: str, head: bytes) -> bool:
    """A file that only its name calls a message is read too, so that its fault is reported."""
    if head.startswith(USUAL_STARTS):
        return True
    root = root_name(head[:_PROLOG]) or root_name(head)
    if root in (PATH_ROOT, CANCELLATION_ROOT):
        return True
    if not _MESSAGE_NAME.search(name):
        return False
    return root is None or root.lower() == "html" or bool(_PORTAL_NAME.search(name))
