"""The steps of a merge, in order. The other feeds are added one after another."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from cis2gtfs.base.days import Days
from cis2gtfs.compare.reading.coverage import covered_days
from cis2gtfs.compare.reading.feed import read_feed
from cis2gtfs.errors import ConversionError
from cis2gtfs.merge import completing
from cis2gtfs.merge.account import Json, account_of
from cis2gtfs.merge.overlap import Ours, find_overlap
from cis2gtfs.merge.places import read_stops
from cis2gtfs.merge.references import (
    Renaming,
    Tables,
    apart_from,
    free_id,
    ids,
    renamed,
    together,
    without,
    without_orphans,
)
from cis2gtfs.merge.replacing import with_replacements
from cis2gtfs.merge.stations import with_joined_stations
from cis2gtfs.merge.text_feed import TextFeed, read_text_feed
from cis2gtfs.merge.transfers import carry_over


class Merged(NamedTuple):
    tables: Tables
    files: dict[str, bytes]
    # The days that our feed covers.
    covered: Days
    # Each feed as it entered the merge, ours first.
    inputs: list[TextFeed]
    # For each of the other feeds.
    accounts: list[Json]


def merge_feeds(feed: Path, others: Sequence[Path], suffix: str = "") -> Merged:
    """An id that an earlier feed has too gets the `suffix`, or else the number of its feed."""
    first, *rest = (read_text_feed(path) for path in (feed, *others))
    checked = read_feed(feed)
    if not (covered := covered_days(checked)):
        raise ConversionError(f"{first.path}: it has no trip. Name the feed of cis2gtfs first.")
    tables = completing.with_agency_id(first.tables)
    inputs, files, accounts = [first._replace(tables=tables)], dict(first.files), []
    stations = {stop.id for stop in read_stops(tables).values() if stop.is_station}
    ours = Ours(covered, ids(tables, "trip_id"), stations)
    # licenses.txt speaks for a whole feed, so it stays only if all feeds say the same.
    differ = any(completing.licences(f.tables) != completing.licences(tables) for f in rest)
    credits = [completing.credits_for(tables, ids(tables, "agency_id"), False, differ)]
    tables = {name: rows for name, rows in tables.items() if name != "licenses" or not differ}
    for place, other in enumerate(rest, 2):
        theirs, earlier = (
            completing.completed(other, checked.zone, covered),
            ids(tables, "agency_id"),
        )
        inputs.append(other._replace(tables=theirs))
        tables, ours, account = _add(tables, theirs, ours, suffix or str(place))
        agencies = ids(tables, "agency_id") - earlier
        credits.append(completing.credits_for(other.tables, agencies, True, differ))
        warnings = other.warnings + completing.faults_of_feed_info(other.tables)
        warnings += _add_files(files, other.files)
        accounts.append({"file": str(other.path), **account, "warnings": warnings})
    return Merged(together(tables, *credits), files, covered, inputs, accounts)


def _add(tables: Tables, original: Tables, ours: Ours, suffix: str) -> tuple[Tables, Ours, Json]:
    renaming = apart_from(tables, original, suffix)
    theirs = renamed(original, renaming)
    both = together(tables, theirs)
    overlap = find_overlap(both, theirs, ours, renaming["stop_id"])

    # Their transfers wait until it is known what stands for each trip.
    merged = together(tables, {name: rows for name, rows in theirs.items() if name != "transfers"})
    merged = with_replacements(merged, overlap.replaced)
    merged = with_joined_stations(merged, overlap.places, overlap.stops, ours.stations)
    carried = carry_over(merged, theirs, overlap.replaced, overlap.stops)
    gone = ids(both, "trip_id") - ids(carried.tables, "trip_id")
    merged = without_orphans(without(carried.tables, "trip_id", gone), both)

    account = account_of(overlap, carried, renaming, theirs, merged, ours.covered)
    parts = {part.id for item in overlap.replaced for part in item.parts}
    joined = {place.ours.id for place in overlap.places if place.joins}
    ours = Ours(ours.covered, ours.trips | parts, ours.stations - joined)
    return renamed(merged, _no_longer_shared(renaming, merged)), ours, account


def _no_longer_shared(renaming: Renaming, merged: Tables) -> Renaming:
    """A station of ours that has joined theirs leaves its id free, so theirs gets it back."""
    present = ids(merged, "stop_id")
    return {"stop_id": {new: old for old, new in renaming["stop_id"].items() if old not in present}}


def _add_files(files: dict[str, bytes], theirs: Mapping[str, bytes]) -> list[str]:
    """Add the files that are no GTFS tables. Tell of any that needs another name."""
    warnings = []
    for name, data in theirs.items():
        if files.setdefault(name, data) != data:
            ending = PurePosixPath(name).suffix
            stems = {other.removesuffix(ending) for other in (*files, *theirs)}
            files[new := free_id(name.removesuffix(ending), stems) + ending] = data
            warnings.append(f"{name} is now called {new}, as an earlier feed has such a file too.")
    return warnings
