"""A call of a run, as passengers meet it."""

from typing import NamedTuple

from cis2gtfs.model import Mode


class RunCall(NamedTuple):
    """A call of a run. Where one of its trips ends and the next starts, that is one call."""

    station: str
    # These are None where no vehicle arrives, or none leaves.
    arrival: int | None
    departure: int | None
    dropoff: int | None
    pickup: int | None
    # The mode of the hop to the next call.
    leaves_by: Mode | None
    # The destination that is shown to those who board here.
    headsign: str

    @property
    def time(self) -> int:
        return self.departure or self.arrival or 0

    @property
    def runs_on(self) -> bool:
        """Whether the train leaves here for a place beyond the feed."""
        return self.departure is not None and self.leaves_by is None
