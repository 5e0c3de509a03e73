"""Brings a download folder up to date. One source failing does not stop the others."""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from cis2gtfs.base.days import today_in_prague
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.staging import move, unwritable, work_folder
from cis2gtfs.base.years import year_in_force, year_of
from cis2gtfs.download import reference
from cis2gtfs.download.client import Client
from cis2gtfs.download.mirror import YearMirror
from cis2gtfs.download.network import fetch_network
from cis2gtfs.download.result import FetchResult
from cis2gtfs.download.store import Store
from cis2gtfs.errors import reason
from cis2gtfs.inputs.download_folder import (
    CODELISTS,
    FAILED,
    NETWORK,
    REFERENCE,
    REGISTER,
    SCHEMA,
    STATE,
)
from cis2gtfs.settings.fetch import FetchSettings


def fetch(root: Path, settings: FetchSettings, progress: Progress) -> list[FetchResult]:
    try:
        with (
            work_folder(root) as work,
            Client(settings.connections, settings.timeout, settings.retries) as client,
        ):
            return list(_sources(settings, client, Store(root, work), progress))
    except OSError as error:
        raise unwritable(root, error) from None


def _sources(
    settings: FetchSettings, client: Client, store: Store, progress: Progress
) -> Iterator[FetchResult]:
    today = settings.today or today_in_prague()
    if not settings.reference_only:
        yield from _timetable(settings, today, client, store, progress)
    if not settings.timetable_only:
        progress("Downloading reference data", 0, 0)
        yield from _reference(settings, today, client, store)


def _reference(
    settings: FetchSettings, today: date, client: Client, store: Store
) -> Iterator[FetchResult]:
    failed = {}
    for name, get, flag, url in (
        (REGISTER, reference.fetch_register, "--register-url", settings.register_url),
        (CODELISTS, reference.fetch_codelists, "--codelists-url", settings.codelists_url),
        (SCHEMA, reference.fetch_schema, "--schema-url", settings.schema_url),
        (NETWORK, partial(fetch_network, today=today), "--network-url", settings.network_url),
    ):
        outcome = get(url, client, store).with_new_address(flag, url)
        # A feed does without the rail network.
        outcome.essential = settings.reference_only and name != NETWORK
        if outcome.failures:
            failed[name] = today.isoformat()
        yield outcome
    record = store.root / REFERENCE / FAILED
    if failed:
        store.put(record, json.dumps(failed, indent=2).encode())
    else:
        record.unlink(missing_ok=True)


def _timetable(
    settings: FetchSettings, today: date, client: Client, store: Store, progress: Progress
) -> Iterator[FetchResult]:
    def mirror(year: int) -> YearMirror:
        return YearMirror(year, today, settings.portal_url, client, store, progress)

    current, failed = year_in_force(today), False
    years = dict.fromkeys(settings.years, True) or {current: True, current + 1: False}
    for year, must_exist in years.items():
        outcome = mirror(year).run(must_exist)
        yield outcome.with_new_address("--portal-url", settings.portal_url)
        failed |= bool(outcome.failures) and outcome.essential
    held = (
        year_of(state.parent.name) for state in sorted(store.root.glob(f"20[0-9][0-9]/{STATE}"))
    )
    for year in (year for year in held if year and year < current and year not in years):
        # `--from today-1` needs a year's last night trains for two days more.
        if settings.prune and not failed and year < year_in_force(today - timedelta(2)):
            yield FetchResult(f"Timetable {year}", notes=[_prune(year, store)])
        elif not settings.years and not (past := mirror(year)).is_settled():
            yield past.run(must_exist=False)


def _prune(year: int, store: Store) -> str:
    """Move a year into the work folder, with which it is removed. Say how that went."""
    try:
        move(store.root / str(year), store.work / str(year))
    except PermissionError as error:
        return f"This year is over, but its folder is in use ({reason(error)}). Run again later."
    return "This year is over, so its folder was removed."
