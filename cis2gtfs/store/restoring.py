"""Tables to messages, in the order of their sources."""

from collections.abc import Mapping, Sequence
from itertools import repeat
from operator import is_not
from typing import Any

from cis2gtfs.czptt.messages import Messages, TrainPath
from cis2gtfs.findings import Findings
from cis2gtfs.store.tables import Decoder, Table, Tables, extend, no_tables, rows_where


class Restorer:
    """Takes tables as they come, before it is known which sources are still among the inputs."""

    def __init__(self) -> None:
        # The keys of the sources that the tables have whole.
        self.sources: set[int] = set()
        self._decoder = Decoder()
        self._paths: list[TrainPath] = []
        # The cancellations and the findings wait as tables. Of the paths, only the source stays.
        self._tables = no_tables()
        self._tables["paths"] = {"source": []}

    def add(self, tables: Tables) -> Tables:
        """Restore the tables, and return them without the values that were known already."""
        self.sources.update(tables["sources"]["source"])
        new_values = self._decoder.add_values(tables["values"])
        self._paths += self._decoder.items("paths", tables["paths"])
        kept = "paths", "cancellations", "findings"
        extend(self._tables, {n: {c: tables[n][c] for c in self._tables[n]} for n in kept})
        return tables | {"values": new_values}

    def messages(
        self, rows: Mapping[int, int], names: Sequence[str], findings: Findings
    ) -> Messages:
        """Return the messages in the order of the listing. `rows` has each source's row in it."""

        def listed(table: Table) -> Table:
            """Drop the rows whose source is gone, and give the others their source's row."""
            listed_at = list(map(rows.get, table["source"]))
            return rows_where(table | {"source": listed_at}, map(is_not, listed_at, repeat(None)))

        def in_order(table: Table, items: list[Any]) -> list[Any]:
            order = table["source"]
            for item, row in zip(items, order, strict=True):
                item.file = names[row] + item.file
            return list(map(items.__getitem__, sorted(range(len(order)), key=order.__getitem__)))

        decoder = self._decoder
        reported, changes = listed(self._tables["findings"]), listed(self._tables["cancellations"])
        for finding in in_order(reported, decoder.items("findings", reported)):
            findings.add(finding.code, finding.detail, finding.file)
        planned = listed(self._tables["paths"] | {"path": self._paths})
        paths = in_order(planned, planned["path"])
        return Messages(paths, in_order(changes, decoder.items("cancellations", changes)))
