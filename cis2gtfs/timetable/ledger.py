"""What became of every message and path. The counts add up exactly."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple


class Outcome(StrEnum):
    PUBLISHED = "published"
    MERGED = "merged"
    CANCELLED = "cancelled"
    REPLACED = "replaced"
    FILTERED_OUT = "filtered_out"
    NO_PASSENGER_SERVICE = "no_passenger_service"
    REJECTED = "rejected"


class UnplacedStop(NamedTuple):
    code: str
    name: str
    calls: int


@dataclass
class Ledger:
    timetables: int = 0
    cancellations: int = 0
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    # Why a path is rejected or has no passenger service.
    causes: dict[str, str] = field(default_factory=dict)
    # Counted only when some stops are not placed.
    calls: int = 0
    unplaced: list[UnplacedStop] = field(default_factory=list)

    @property
    def counts(self) -> dict[str, int]:
        counts = Counter(self.outcomes.values())
        return {outcome.value: counts[outcome] for outcome in Outcome}
