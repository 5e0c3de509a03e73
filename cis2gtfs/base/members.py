"""A member of a zip archive, read quickly and without the archive's directory."""

import os
import struct
import zipfile
from typing import IO, NamedTuple, Self, cast

from zlib_ng import zlib_ng

from cis2gtfs.errors import ARCHIVE_ERRORS

INFLATING_ERRORS = (*ARCHIVE_ERRORS, cast(type[Exception], zlib_ng.error))


class Member(NamedTuple):
    # Where its header is.
    offset: int
    packed_bytes: int
    size: int
    # None unless it is plain deflate, and within the limit.
    crc: int | None

    @classmethod
    def of(cls, info: zipfile.ZipInfo, limit: int) -> Self:
        plain = (
            info.compress_type == zipfile.ZIP_DEFLATED
            and not info.flag_bits & 1
            and max(info.file_size, info.compress_size) <= limit
        )
        return cls(
            info.header_offset, info.compress_size, info.file_size, info.CRC if plain else None
        )

    def inflate(self, archive: IO[bytes]) -> bytes | None:
        """Unpack the member. If that fails, return None, so that `zipfile` can say what is
        wrong."""
        if self.crc is None:
            return None
        try:
            archive.seek(self.offset)
            archive.seek(sum(struct.unpack("<26xHH", archive.read(30))), os.SEEK_CUR)
            packed = archive.read(self.packed_bytes)
            data = zlib_ng.decompressobj(-15).decompress(packed, self.size + 1)
        except INFLATING_ERRORS:
            return None
        return data if len(data) == self.size and zlib_ng.crc32(data) == self.crc else None
