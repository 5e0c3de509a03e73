"""Of the copies of a path, the newest counts. Of equally old ones, the later input wins.
The first of them is still the train as it was first planned.

A copy whose date is not believed is taken to be as old as the newest that came before it.
"""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from cis2gtfs.base.language import Text
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings


class _Copy(NamedTuple):
    made: datetime
    path: TrainPath


def newest_and_oldest_copies(
    paths: Iterable[TrainPath], findings: Findings
) -> tuple[dict[str, TrainPath], dict[str, TrainPath]]:
    """Both are by id, and the first is in the order of the ids."""
    newest: dict[str, _Copy] = {}
    oldest: dict[str, _Copy] = {}
    for path in paths:
        copy = _Copy(path.believed_time, path)
        if other := newest.get(path.id):
            if copy.made == datetime.min:
                copy = copy._replace(made=other.made)
            old, new = (other, copy) if copy.made >= other.made else (copy, other)
            detail = Text("{id} by {file}", id=path.id, file=new.path.file)
            findings.add(Code.COPY_SUPERSEDED, detail, old.path.file, old.path.number)
            newest[path.id] = new
            if path.believed_time != datetime.min and copy.made < oldest[path.id].made:
                oldest[path.id] = copy
        else:
            newest[path.id] = oldest[path.id] = copy
    counting = {key: newest[key].path for key in sorted(newest)}
    return counting, {key: copy.path for key, copy in oldest.items()}
