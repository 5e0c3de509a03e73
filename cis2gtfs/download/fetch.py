"""Brings a download folder up to date. One source failing does not stop the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.staging import unwritable, work_folder
from cis2gtfs.base.years import year_in_force
from cis2gtfs.download import reference
from cis2gtfs.download.addresses import Addresses
from cis2gtfs.download.client import Client
from cis2gtfs.download.mirror import YearMirror
from cis2gtfs.download.outcome import Outcome
from cis2gtfs.download.store import Store


@dataclass(frozen=True)
class Request:
    addresses: Addresses
    today: date
    years: Sequence[int]
    timetable: bool
    reference: bool
    connections: int
    timeout: float
    retries: int


def fetch(root: Path, request: Request, progress: Progress) -> list[Outcome]:
    try:
        with (
            work_folder(root) as work,
            Client(request.connections, request.timeout, request.retries) as client,
        ):
            return list(_sources(request, client, Store(root, work), progress))
    except OSError as error:
        raise unwritable(root, error, "download") from None


def _sources(
    request: Request, client: Client, store: Store, progress: Progress
) -> Iterator[Outcome]:
    addresses = request.addresses
    if request.timetable:
        current = year_in_force(request.today)
        years = dict.fromkeys(request.years, True) or {current: True, current + 1: False}
        for year, must_exist in years.items():
            yield YearMirror(year, addresses.portal, client, store, progress).run(must_exist)
    if request.reference:
        progress("Downloading reference data", 0, 0)
        for outcome in (
            reference.fetch_register(addresses.register, client, store),
            reference.fetch_codelists(addresses.codelists, client, store),
            reference.fetch_schema(addresses.schema, client, store),
        ):
            outcome.essential = not request.timetable
            yield outcome
