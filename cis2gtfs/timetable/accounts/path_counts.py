"""What became of every path. The counts add up exactly."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from cis2gtfs.base.language import Text


class Outcome(StrEnum):
    PUBLISHED = "published"
    MERGED = "merged"
    CANCELLED = "cancelled"
    REPLACED = "replaced"
    FILTERED_OUT = "filtered_out"
    NO_PASSENGER_SERVICE = "no_passenger_service"
    REJECTED = "rejected"

    @property
    def in_words(self) -> Text:
        return {
            Outcome.PUBLISHED: Text("published"),
            Outcome.MERGED: Text("merged"),
            Outcome.CANCELLED: Text("cancelled"),
            Outcome.REPLACED: Text("replaced"),
            Outcome.FILTERED_OUT: Text("filtered out"),
            Outcome.NO_PASSENGER_SERVICE: Text("no passenger service"),
            Outcome.REJECTED: Text("rejected"),
        }[self]


class UnplacedStop(NamedTuple):
    code: str
    name: str
    calls: int


class PathCounts(NamedTuple):
    outcomes: Mapping[Outcome, int]
    # Counted only when some stops are not placed.
    calls: int = 0
    unplaced: tuple[UnplacedStop, ...] = ()
    # Of the paths that strict findings are about, those that the filters leave out.
    unwanted: frozenset[str] = frozenset()

    @property
    def counts(self) -> dict[str, int]:
        return {outcome.value: self.outcomes.get(outcome, 0) for outcome in Outcome}
