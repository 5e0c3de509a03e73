"""The geometry of each hop, cut from the trip's shape."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from cis2gtfs.base.text import digest
from cis2gtfs.model import Pattern
from cis2gtfs.netex.markup import entity, ref


class ServiceLinks:
    """The service links of one file's patterns. Hops with the same stops and line share a link."""

    def __init__(self, patterns: Iterable[Pattern]) -> None:
        self.elements: list[str] = []
        self._keys: dict[tuple[str, str, object], str] = {}
        self._of_pattern = {pattern: self._add(pattern) for pattern in dict.fromkeys(patterns)}
        self._between = Counter((start, end) for start, end, _ in self._keys)

    def to_name(self, pattern: Pattern) -> dict[int, str]:
        """The links that the pattern must name, by the index of their hop.

        EPIP lets a call name its link only where several links join the same two stop points.
        """
        return {
            hop: key
            for hop, key in enumerate(self._of_pattern.get(pattern, ()))
            if self._between[pattern.stops[hop].id, pattern.stops[hop + 1].id] > 1
        }

    def _add(self, pattern: Pattern) -> list[str]:
        """Return a link for each hop, and make those that do not exist yet."""
        shape, keys = pattern.shape, []
        calls = [bisect_left(shape.metres, metres) for metres in pattern.metres]
        stops = [stop.id for stop in pattern.stops]
        for (start, first), (end, last) in pairwise(zip(stops, calls, strict=True)):
            points = shape.points[first : last + 1]
            if not (key := self._keys.get((start, end, points))):
                line = " ".join([f"{lat:.6f} {lon:.6f}" for lat, lon in points])
                key = self._keys[start, end, points] = digest(f"{start} {end} {line}")
                content = (
                    f"<Distance>{shape.metres[last] - shape.metres[first]}</Distance>"
                    f'<gml:LineString gml:id="L{key}"><gml:posList srsDimension="2" '
                    f'count="{len(points)}">{line}</gml:posList></gml:LineString>'
                    + ref("ScheduledStopPoint", start, "FromPointRef")
                    + ref("ScheduledStopPoint", end, "ToPointRef")
                )
                self.elements.append(entity("ServiceLink", key, content))
            keys.append(key)
        return keys
