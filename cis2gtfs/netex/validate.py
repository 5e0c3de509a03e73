"""Validation of a NeTEx zip: each file on a worker, then what spans files."""

import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from cis2gtfs.base import limits
from cis2gtfs.base.checks import Check
from cis2gtfs.base.language import Text
from cis2gtfs.base.members import Member
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.workers import Pool
from cis2gtfs.base.xmlfile import BadXml
from cis2gtfs.netex.checks import OWN_CHECKS, Facts, all_ids, check_file, reference_fault
from cis2gtfs.netex.files import documents, parse_document, read_document
from cis2gtfs.netex.schema import load_schema

SCHEMA = Text("EPIP schema")
_NO_SCHEMA = Text("no schema was given; run `cis2gtfs fetch` to get it, or pass --netex-schema")
_BATCH_BYTES = 4 << 20


def validate_netex(path: Path, schema: Path | None, jobs: int, progress: Progress) -> list[Check]:
    by_rules, by_schema = (
        Check("netex", OWN_CHECKS),
        Check("netex", SCHEMA, "" if schema else _NO_SCHEMA),
    )
    with zipfile.ZipFile(path) as feed:
        infos = documents(feed)
    batches = list(_batches(infos))
    work = partial(_check_batch, path, schema)
    whole = _AcrossFiles(by_rules)
    with Pool(jobs if len(batches) > 1 else 0) as workers:
        for facts, (own_part, schema_part) in workers.map(work, batches):
            by_rules.extend(own_part.notices.values())
            by_schema.extend(schema_part.notices.values())
            for name, file_facts in facts.items():
                whole.add(name, file_facts)
            progress("Validating NeTEx", whole.files, len(infos))
    whole.finish(path)
    return [by_rules, by_schema]


def _batches(infos: list[zipfile.ZipInfo]) -> Iterator[list[tuple[str, Member]]]:
    batch, size = [], 0
    for info in infos:
        batch.append((info.filename, Member.of(info, limits.NETEX_FILE_BYTES)))
        size += info.file_size
        if size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _check_batch(
    path: Path, schema: Path | None, members: list[tuple[str, Member]]
) -> tuple[dict[str, Facts], tuple[Check, Check]]:
    by_rules, by_schema = Check("netex", OWN_CHECKS), Check("netex", SCHEMA)
    facts = {}
    with path.open("rb") as file:
        directory = cache(lambda: zipfile.ZipFile(file))
        for name, member in members:
            try:
                data = member.inflate(file)
                root = parse_document(data) if data else read_document(directory(), name)
            except BadXml as error:
                by_rules.add("unreadable_file", f"{name}: {error}")
                facts[name] = Facts()
                continue
            facts[name] = check_file(name, root, by_rules)
            if schema and not (loaded := load_schema(schema)).validate(root):
                for entry in loaded.error_log:  # type: ignore[attr-defined]
                    by_schema.add("schema_violation", f"{name}, line {entry.line}: {entry.message}")
    return facts, (by_rules, by_schema)


def _present(path: Path, ids: set[str]) -> Iterator[str]:
    """A second reading, which only references to rare kinds or to nothing need."""
    with zipfile.ZipFile(path) as feed:
        for info in documents(feed):
            with suppress(BadXml):
                yield from ids.intersection(all_ids(read_document(feed, info.filename)))


class _AcrossFiles:
    def __init__(self, check: Check) -> None:
        self.files = 0
        self._check = check
        self._all = Facts()
        self._journeys: set[str] = set()
        self._wanted_in: dict[tuple[str, str], str] = {}

    def add(self, name: str, facts: Facts) -> None:
        self.files += 1
        known = self._all
        for key in sorted(self._journeys.intersection(facts.journeys)):
            self._check.add("duplicate_id", f"{name}: {key} is in another file too")
        for key in sorted(
            k for k, value in facts.values.items() if known.values.get(k, value) != value
        ):
            self._check.add("conflicting_definition", f"{name}: {key} differs in another file")
        known.kinds |= facts.kinds
        known.values |= facts.values
        known.needs |= facts.needs
        known.assigned |= facts.assigned
        self._journeys.update(facts.journeys)
        self._wanted_in |= dict.fromkeys(facts.wanted, name)

    def finish(self, feed: Path) -> None:
        known = self._all
        if missing := {target for _, target in self._wanted_in} - known.kinds.keys():
            known.kinds |= dict.fromkeys(_present(feed, missing), "")
        for (tag, target), name in sorted(self._wanted_in.items()):
            if fault := reference_fault(tag, known.kinds.get(target)):
                self._check.add(fault, f"{name}: {tag} {target}")
        for key in sorted(known.needs.keys() - known.assigned):
            self._check.add(known.needs[key], key)
        if not self._journeys:
            self._check.add("no_journeys", "the feed has no ServiceJourney")
