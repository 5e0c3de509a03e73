"""Reroutes in the order of their chains. In a cycle, a path does not replace a newer one."""

from collections.abc import Mapping
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings


def without_cycles(paths: Mapping[str, TrainPath], findings: Findings) -> dict[str, list[str]]:
    """Find the paths that each path replaces. In the result, originals come before reroutes."""
    originals: dict[str, list[str]] = {}
    for key in sorted(paths):
        path = paths[key]
        own = originals[key] = []
        for other in path.reroute.replaces if path.reroute else ():
            if other in paths:
                own.append(other)
            else:
                findings.add(Code.REPLACED_PATH_ABSENT, verbatim(other), path.file, path.number)
    order = topological(originals)
    if len(order) < len(originals):
        # What cannot be sorted from either end lies on a cycle.
        stuck = originals.keys() - set(order)
        reroutes: dict[str, list[str]] = {key: [] for key in stuck}
        for key in stuck:
            for other in stuck.intersection(originals[key]):
                reroutes[other].append(key)
        cyclic = stuck - set(topological(reroutes))
        for key in sorted(cyclic):
            path = paths[key]
            for other in sorted(cyclic.intersection(originals[key])):
                if (paths[other].created, other) > (path.created, key):
                    originals[key] = [kept for kept in originals[key] if kept != other]
                    detail = Text("{key} names {other}, which is newer", key=key, other=other)
                    findings.add(Code.REROUTE_CYCLE, detail, path.file, path.number)
        order = topological(originals)
    return {key: originals[key] for key in order}


def topological(before: Mapping[str, list[str]]) -> list[str]:
    """Order the keys so that each comes after those that it lists, as far as cycles allow."""
    # Most chains have one link or none, and need no sorter.
    order = [key for key, own in before.items() if not own]
    order += [key for key, own in before.items() if own and not any(map(before.get, own))]
    done = set(order)
    sorter = TopologicalSorter(
        {key: [k for k in own if k not in done] for key, own in before.items() if key not in done}
    )
    with suppress(CycleError):
        sorter.prepare()
    while ready := sorter.get_ready():
        order += ready
        sorter.done(*ready)
    return order
