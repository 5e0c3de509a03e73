"""The train number that passengers know.

Auxiliary numbers (3067/3066), diversion numbers (91004 for 1004) and the numbers of empty runs are
operational. An ordinary path has the first number under which passengers ride. A reroute keeps the
number of the path that it replaces, through any chain of reroutes. Where that path is absent, the
lowest number modulo 100,000 is the best evidence.
"""

from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.model import NUMBER_MODULUS
from cis2gtfs.timetable.calls.stopping import StoppingPatterns


def public_number(path: TrainPath, inherited: str, patterns: StoppingPatterns) -> str:
    """Choose a path's number. `inherited` is that of the path that it replaces, if any."""
    if inherited:
        return inherited
    numbers = list(filter(None, path.numbers))
    if len(set(numbers)) > 1:
        journeys = patterns.of(path.itinerary).journeys
        ridden = [n for calls in journeys for n in path.numbers[calls[0] : calls[-1]] if n]
        if path.reroute and ridden and journeys[-1][-1] == len(path.numbers) - 1:
            ridden += filter(None, path.numbers[-1:])  # No empty run starts at the last point.
        numbers = ridden or numbers
    if path.reroute:
        return str(min({number % NUMBER_MODULUS for number in numbers} - {0}, default=""))
    return str(numbers[0]) if numbers else ""
