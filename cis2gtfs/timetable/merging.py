"""Journeys that passengers cannot tell apart become one, with the union of their days (§5.1).

Other paths of one train that run on the same day both stay, and are reported.
"""

from collections.abc import Iterable

from cis2gtfs.base.days import NO_DAYS, Days
from cis2gtfs.findings import Code, Findings
from cis2gtfs.timetable.journeys import Draft

# Equal journeys. The first gives the merged one its identifiers.
Group = list[Draft]


def merge(drafts: Iterable[Draft], findings: Findings) -> list[Group]:
    """`drafts` come in order of path."""
    candidates: dict[object, list[Group]] = {}
    groups: list[Group] = []
    for draft in drafts:
        key = draft.plan.look, draft.times, draft.number, draft.path.name, draft.headsign
        similar = candidates.setdefault(key, [])
        if group := next((g for g in similar if g[0].features == draft.features), None):
            group.append(draft)
            if draft.path is not group[0].path:
                detail = f"{draft.path.id} into {group[0].path.id}"
                findings.add(Code.JOURNEY_MERGED, detail, draft.path.file, draft.number)
        else:
            groups.append([draft])
            similar.append(groups[-1])
    _report_overlaps(groups, findings)
    return groups


def _report_overlaps(groups: list[Group], findings: Findings) -> None:
    taken: dict[str, Days] = {}
    earlier: dict[str, list[tuple[Draft, Days, Group]]] = {}
    for group in groups:
        for draft in group:
            if not (train := draft.path.train_id):
                continue
            days = draft.days.shifted(-draft.shift)
            if taken.get(train, NO_DAYS) & days:
                for other, other_days, other_group in earlier[train]:
                    both = days & other_days
                    if both and other.path is not draft.path and other_group is not group:
                        detail = f"{other.path.id} and {draft.path.id}, first on {both.first}"
                        findings.add_once(Code.PATHS_OVERLAP, detail, draft.path.file, draft.number)
                        break
            taken[train] = taken.get(train, NO_DAYS) | days
            earlier.setdefault(train, []).append((draft, days, group))
