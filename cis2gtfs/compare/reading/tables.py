"""The tables of a GTFS feed as text columns, from a zip or a folder."""

import zipfile
from collections.abc import Collection, Container, Sequence
from pathlib import Path

from cis2gtfs.base import limits
from cis2gtfs.base.language import Text
from cis2gtfs.base.members import Member
from cis2gtfs.base.text import marked_encoding
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.errors import ARCHIVE_ERRORS, BadFeed, reason

_READ = (
    "agency",
    "stops",
    "routes",
    "trips",
    "stop_times",
    "calendar",
    "calendar_dates",
    "frequencies",
    "feed_info",
)


class Tables:
    """The file stays open, so a feed that is replaced meanwhile is still read whole."""

    def __init__(self, path: Path) -> None:
        self.path = path / "gtfs.zip" if (path / "gtfs.zip").is_file() else path
        self._archive: zipfile.ZipFile | None = None
        try:
            if self.path.is_dir():
                files = filter(Path.is_file, self.path.iterdir())
                sizes = {file.name: file.stat().st_size for file in files}
            else:
                self._archive = zipfile.ZipFile(self.path)
                sizes = {info.filename: info.file_size for info in self._archive.infolist()}
        except ARCHIVE_ERRORS as error:
            raise BadFeed(self.path, reason(error)) from None
        self._sizes = sizes = {
            name: size
            for name, size in sizes.items()
            if "__MACOSX" not in name and name.rpartition("/")[2][:1] not in ("", ".")
        }
        # Packing a folder puts its name before each table's.
        self._files = {
            name.rpartition("/")[2].lower().removesuffix(".txt"): name
            for name in sorted(sizes, key=len, reverse=True)
            if name.lower().endswith(".txt") and not name.lower().endswith((".csv.txt", ".txt.txt"))
        }
        for name in sizes:
            table = name.rpartition("/")[2].lower().partition(".")[0]
            if table in _READ and table not in self._files:
                self.close()
                cause = Text("it has {name} in place of {table}.txt", name=name, table=table)
                raise BadFeed(self.path, cause, Text("Rename that file"))
        if self._files.keys().isdisjoint(("agency", "stops", "routes", "trips", "stop_times")):
            self.close()
            raise BadFeed(self.path, Text("it is no GTFS feed, as it has none of the tables"))

    def close(self) -> None:
        if self._archive:
            self._archive.close()

    def __contains__(self, table: str) -> bool:
        return table in self._files

    def lacks(self, table: str) -> BadFeed:
        return BadFeed(self.path, Text("it has no {table}.txt", table=table))

    def fault(self, table: str, cause: Text) -> BadFeed:
        return BadFeed(
            self.path,
            Text("{table}.txt {cause}", table=table, cause=cause),
            Text("Check the feed with `cis2gtfs validate`"),
        )

    def read(
        self, table: str, required: Sequence[str], optional: Sequence[str] = (), needed: bool = True
    ) -> pl.DataFrame:
        """Read those columns of a table. An absent optional column is read as empty text."""
        wanted = [*required, *optional]
        if needed and table not in self:
            raise self.lacks(table)
        data = self.text(table) if table in self else b""
        if not needed and (not data or data.isspace()):
            return pl.DataFrame(schema=dict.fromkeys(wanted, pl.String))
        try:
            rows = pl.scan_csv(data, infer_schema=False, truncate_ragged_lines=True)
            written = {name.strip().lower(): name for name in rows.collect_schema().names()}
            self.check_columns(table, required, written)
            columns = [
                (pl.col(written[name]) if name in written else pl.lit("")).fill_null("").alias(name)
                for name in wanted
            ]
            if b" " in data:
                columns = [column.str.strip_chars() for column in columns]
            filled = pl.any_horizontal(pl.all() != "")
            return rows.with_columns(columns).select(wanted).filter(filled).collect()
        except pl.exceptions.PolarsError as error:
            raise self.fault(
                table,
                Text("is not a table ({splitline})", splitline=str(error).splitlines()[0][:200]),
            ) from None

    def check_columns(self, table: str, required: Sequence[str], present: Container[str]) -> None:
        if missing := [name for name in required if name not in present]:
            cause = Text(
                "has no column {missing} in its first line, which must separate the names "
                "with commas",
                missing=missing[0],
            )
            raise self.fault(table, cause)

    def parsed(self, table: str, rows: pl.DataFrame, column: str, values: pl.Expr) -> pl.Series:
        """The values made from a column. Refuses text of which they make nothing."""
        found = rows.select(values.alias(column)).to_series()
        if found.null_count():
            wrong = rows[column].filter(found.is_null())[0]
            raise self.fault(
                table,
                Text("has the impossible {column} '{wrong}'", column=column, wrong=wrong[:80]),
            )
        return found

    def one_of(self, table: str, rows: pl.DataFrame, column: str, *allowed: str) -> pl.Series:
        """The column itself. Refuses any value that is not allowed."""
        return self.parsed(table, rows, column, pl.when(pl.col(column).is_in(allowed)).then(column))

    @staticmethod
    def _member(archive: zipfile.ZipFile, name: str) -> bytes:
        quick = Member.of(archive.getinfo(name), limits.GTFS_TABLE_BYTES)
        return (archive.fp and quick.inflate(archive.fp)) or archive.read(name)

    def refuse_if_too_large(self) -> None:
        """This goes by the stated sizes, so that nothing is unpacked."""
        for name in self._sizes:
            self._refuse_over(name, self._sizes[name], limits.GTFS_TABLE_BYTES)
        self._refuse_over(Text("the whole feed"), sum(self._sizes.values()), limits.GTFS_FEED_BYTES)

    def _refuse_over(self, name: str, size: int, limit: int) -> None:
        if size > limit:
            cause = Text("{name} is over the limit of {limit:,} MB", name=name, limit=limit >> 20)
            raise BadFeed(self.path, cause, Text("Give a feed of fewer days or trains"))

    def other_files(self, tables: Collection[str]) -> dict[str, bytes]:
        """All files but those tables, by their names within the tables' folder."""
        known = [name for table, name in self._files.items() if table in tables]
        folder = known[0][: known[0].rfind("/") + 1]
        return {
            name.removeprefix(folder): self._bytes(name)
            for name in sorted(self._sizes.keys() - known)
            if not name.startswith("/") and ".." not in name.replace("\\", "/").split("/")
        }

    def _bytes(self, name: str) -> bytes:
        self._refuse_over(name, self._sizes[name], limits.GTFS_TABLE_BYTES)
        try:
            if self._archive:
                return self._member(self._archive, name)
            return (self.path / name).read_bytes()
        except ARCHIVE_ERRORS as error:
            cause = Text("{name} is damaged ({cause})", name=name, cause=reason(error))
            raise BadFeed(self.path, cause) from None

    def text(self, table: str) -> bytes:
        """A table in UTF-8, whichever Unicode it was saved in."""
        data = self._bytes(self._files[table])
        if encoding := marked_encoding(data):
            data = data.decode(encoding, "replace").encode()
        elif not data.isascii() and len(data.decode(errors="ignore").encode()) < len(data):
            raise BadFeed(
                self.path,
                Text("{table}.txt is not UTF-8", table=table),
                Text("Save it as that, which GTFS demands"),
            )
        return data if b"\n" in data else data.replace(b"\r", b"\n")
