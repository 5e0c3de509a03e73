"""What changes for the passengers of one station."""

from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.runs import ChangedRun
from cis2gtfs.compare.reading.finding import find_station
from cis2gtfs.errors import ConversionError


def changes_at(comparison: Comparison, wanted: str) -> list[ChangedRun]:
    """The changes that name the station, or give a train another destination on its board."""
    try:
        station = comparison.old_stations[find_station(comparison.old, wanted)]
    except ConversionError:
        station = comparison.new_stations[find_station(comparison.new, wanted)]

    def concerns(change: ChangedRun) -> bool:
        if any(station in difference.stations for difference in change.differences):
            return True
        shown = [[c.headsign for c in run.calls() if c.station == station] for run in change.runs]
        return shown[0] != shown[-1]

    return list(filter(concerns, comparison.changes))
