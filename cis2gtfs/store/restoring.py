"""Tables to messages, in the order of their sources."""

from collections.abc import Callable, Mapping
from datetime import datetime
from itertools import repeat
from typing import Any

from cis2gtfs.base.days import Days
from cis2gtfs.czptt.messages import Made, Messages, TrainPath
from cis2gtfs.findings import Findings
from cis2gtfs.store.tables import Table, Tables, Unpacker, extend, no_tables, rows_where


class Restorer:
    """Takes tables as they come, before it is known which sources are still among the inputs."""

    def __init__(self) -> None:
        # The keys of the sources that the tables have whole.
        self.sources: set[int] = set()
        self._unpacker = Unpacker()
        self._paths: list[TrainPath] = []
        # The cancellations and the findings wait as tables. Of the paths, only a few columns stay.
        self._tables = no_tables()
        self._tables["paths"] = {name: [] for name in ("source", "created", "id", "file")}

    def add(self, tables: Tables) -> Tables:
        """Restore the tables, and return them without the values that were known already."""
        self.sources.update(tables["sources"]["source"])
        new_values = self._unpacker.add_values(tables["values"])
        self._paths += self._unpacker.items("paths", tables["paths"])
        kept = "paths", "cancellations", "findings"
        extend(self._tables, {n: {c: tables[n][c] for c in self._tables[n]} for n in kept})
        return tables | {"values": new_values}

    def messages(
        self,
        names: Mapping[int, str],
        findings: Findings,
        select: Callable[[list[TrainPath]], list[TrainPath]] | None,
    ) -> Messages:
        """The messages of the sources that `names` has by key, in that order."""
        places = dict(zip(names, range(len(names)), strict=True))

        def in_order(table: Table, items: list[Any]) -> list[Any]:
            order = list(map(places.get, table["source"], repeat(-1)))
            for item, name in zip(items, map(names.get, table["source"], repeat("")), strict=True):
                item.file = name + item.file
            rows = sorted(range(len(order)), key=order.__getitem__)[order.count(-1) :]
            return list(map(items.__getitem__, rows))

        tables, unpacker = self._tables, self._unpacker
        for own in in_order(tables["findings"], unpacker.items("findings", tables["findings"])):
            findings.add(own.code, own.detail, own.file)
        paths = in_order(tables["paths"], self._paths)
        planned, changes = (
            rows_where(table, map(names.__contains__, table["source"]))
            for table in (tables["paths"], tables["cancellations"])
        )
        counts = len(paths), len(changes["source"])
        paths = select(paths) if select else paths
        cancelled: dict[str, list[Days]] = {path.id: [] for path in paths}
        if select:
            in_full = list(map(cancelled.__contains__, changes["path_id"]))
        else:
            # Making an object of each of a year's cancellations would cost a night 0.15 B.
            in_full = []
            columns = (unpacker.column("cancellations", changes, c) for c in ("days", "section"))
            for of_path, days, section in zip(
                map(cancelled.get, changes["path_id"]), *columns, strict=True
            ):
                in_full.append(of_path is None or bool(section))
                if of_path is not None and not section:
                    of_path.append(days)
        wanted = rows_where(changes, in_full)
        return Messages(
            paths,
            in_order(wanted, unpacker.items("cancellations", wanted)),
            {path_id: days for path_id, days in cancelled.items() if days},
            *counts,
            sorted(
                [
                    *_last_of_each_day(planned, "id", names),
                    *_last_of_each_day(changes, "path_id", names),
                ]
            ),
        )


def _last_of_each_day(table: Table, path_id: str, names: Mapping[int, str]) -> list[Made]:
    """Times in ISO form sort as text."""
    found: dict[str, Made] = {}
    times = table["created"]
    for row in sorted(range(len(times)), key=times.__getitem__, reverse=True):
        if (day := times[row][:10]) and day not in found:
            file = names[table["source"][row]] + table["file"][row]
            found[day] = Made(datetime.fromisoformat(times[row]), table[path_id][row], file)
    return list(found.values())
