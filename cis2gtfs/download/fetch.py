"""Brings a download folder up to date. One source failing does not stop the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from cis2gtfs.base.progress import Progress
from cis2gtfs.base.staging import unwritable, work_folder
from cis2gtfs.base.years import year_in_force, year_of
from cis2gtfs.download import reference
from cis2gtfs.download.addresses import Addresses
from cis2gtfs.download.client import Client
from cis2gtfs.download.mirror import YearMirror
from cis2gtfs.download.network import fetch_network
from cis2gtfs.download.outcome import Outcome
from cis2gtfs.download.store import Store
from cis2gtfs.inputs.download_folder import STATE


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
    prune: bool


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
        yield from _timetable(request, client, store, progress)
    if request.reference:
        progress("Downloading reference data", 0, 0)
        for outcome in (
            reference.fetch_register(addresses.register, client, store),
            reference.fetch_codelists(addresses.codelists, client, store),
            reference.fetch_schema(addresses.schema, client, store),
        ):
            outcome.essential = not request.timetable
            yield outcome
        # A feed does without it, so it is never essential.
        yield fetch_network(addresses.network, request.today, client, store)


def _timetable(
    request: Request, client: Client, store: Store, progress: Progress
) -> Iterator[Outcome]:
    def mirror(year: int) -> YearMirror:
        return YearMirror(year, request.today, request.addresses.portal, client, store, progress)

    current, failed = year_in_force(request.today), False
    years = dict.fromkeys(request.years, True) or {current: True, current + 1: False}
    for year, must_exist in years.items():
        yield (outcome := mirror(year).run(must_exist))
        failed |= bool(outcome.failures) and outcome.essential
    held = (
        year_of(state.parent.name) for state in sorted(store.root.glob(f"20[0-9][0-9]/{STATE}"))
    )
    for year in (year for year in held if year and year < current and year not in years):
        # `--from today-1` needs a year's last night trains for two days more.
        if request.prune and not failed and year < year_in_force(request.today - timedelta(2)):
            (store.root / str(year)).rename(store.work / str(year))  # It goes with the work folder.
            yield Outcome(f"Timetable {year}", remarks=["removed, since it is over"])
        elif not request.years and not (past := mirror(year)).is_settled():
            yield past.run(must_exist=False)
