"""Activities that passengers are told of, such as "waits for no connection", become notes.

They do not keep two journeys from merging. A merged journey has those marks that all its paths
have.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from cis2gtfs.model import Note
from cis2gtfs.timetable.trips.layouts import Layout


def marks_of(layouts: Iterable[Layout], notices: Mapping[str, str]) -> list[tuple[Note, ...]]:
    """The notes for each leg of a journey that was merged from those layouts.

    Departures in a row that have the same mark share a note.
    """
    legs = []
    for of_leg in zip(*(_departures(layout) for layout in layouts), strict=True):
        notes = []
        present = {code for call in of_leg[0] for code in call}
        for code in sorted(present & notices.keys()):
            marked = [
                all(code in activities for activities in call) for call in zip(*of_leg, strict=True)
            ]
            for is_marked, row in groupby(enumerate(marked), lambda numbered: numbered[1]):
                if is_marked:
                    calls = [call for call, _ in row]
                    notes.append(Note(code, notices[code], (), calls[0], calls[-1]))
        legs.append(tuple(notes))
    return legs


def _departures(layout: Layout) -> Iterator[list[tuple[str, ...]]]:
    """For each leg, the activities of each call that it departs from."""
    for leg in layout.legs:
        calls = layout.calls_of(leg)
        if not (layout.runs_on and leg is layout.legs[-1]):
            calls = calls[:-1]
        yield [layout.stopping.attributes[point].activities for point in calls]
