"""Which paths each reroute replaces. In a cycle, a path does not replace a newer one."""

from collections.abc import Iterable, Mapping

from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.base.ordering import topological
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings


def find_originals(paths: Mapping[str, TrainPath], findings: Findings) -> dict[str, list[str]]:
    """For each path, the ids of the paths in the input that it replaces. It comes after them."""
    originals: dict[str, list[str]] = {}
    for key, path in paths.items():
        originals[key] = []
        for other in path.reroute.replaces if path.reroute else ():
            if other in paths:
                originals[key].append(other)
            else:
                findings.add(Code.REPLACED_PATH_ABSENT, verbatim(other), path.file, path.number)
    order = topological(originals)
    if len(order) < len(originals):
        cyclic = _on_cycles(originals, stuck=originals.keys() - set(order))
        for key in sorted(cyclic):
            on_cycle = [paths[other] for other in sorted(cyclic.intersection(originals[key]))]
            newer = _newer_than(paths[key], on_cycle, findings)
            originals[key] = [other for other in originals[key] if other not in newer]
        order = topological(originals)
    return {key: originals[key] for key in order}


def _newer_than(path: TrainPath, others: Iterable[TrainPath], findings: Findings) -> list[str]:
    newer = [o.id for o in others if (o.believed_time, o.id) > (path.believed_time, path.id)]
    for other in newer:
        detail = Text("{key} names {other}, which is newer", key=path.id, other=other)
        findings.add(Code.REROUTE_CYCLE, detail, path.file, path.number)
    return newer


def _on_cycles(originals: Mapping[str, list[str]], stuck: set[str]) -> set[str]:
    """Of the paths that could not be sorted, those that cannot be from the other end either."""
    reroutes: dict[str, list[str]] = {key: [] for key in stuck}
    for key in stuck:
        for other in stuck.intersection(originals[key]):
            reroutes[other].append(key)
    return stuck - set(topological(reroutes))
