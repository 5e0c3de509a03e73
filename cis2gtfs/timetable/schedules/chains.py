"""Which paths each reroute replaces. In a cycle, a path does not replace a newer one."""

from collections.abc import Mapping

from cis2gtfs.base.language import Text, verbatim
from cis2gtfs.base.ordering import topological
from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.findings import Code, Findings


def find_originals(paths: Mapping[str, TrainPath], findings: Findings) -> dict[str, list[str]]:
    """For each path, the ids of the paths in the input that it replaces."""
    originals: dict[str, list[str]] = {}
    for key, path in paths.items():
        originals[key] = []
        for other in path.reroute.replaces if path.reroute else ():
            if other in paths:
                originals[key].append(other)
            else:
                findings.add(Code.REPLACED_PATH_ABSENT, verbatim(other), path.file, path.number)
    cyclic = _on_cycles(originals)
    for key in sorted(cyclic):
        path = paths[key]
        for other in sorted(cyclic.intersection(originals[key])):
            if (paths[other].believed_time, other) > (path.believed_time, key):
                originals[key] = [kept for kept in originals[key] if kept != other]
                detail = Text("{key} names {other}, which is newer", key=key, other=other)
                findings.add(Code.REROUTE_CYCLE, detail, path.file, path.number)
    return originals


def _on_cycles(originals: Mapping[str, list[str]]) -> set[str]:
    """What cannot be sorted from either end lies on a cycle."""
    stuck = originals.keys() - set(topological(originals))
    reroutes: dict[str, list[str]] = {key: [] for key in stuck}
    for key in stuck:
        for other in stuck.intersection(originals[key]):
            reroutes[other].append(key)
    return stuck - set(topological(reroutes))
