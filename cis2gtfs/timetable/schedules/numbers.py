"""The train number that passengers know.

Auxiliary numbers (3067/3066), diversion numbers (91004 for 1004) and the numbers of empty runs are
operational. An ordinary path has the first number under which passengers ride. A reroute keeps the
number of the path that it replaces, through any chain of reroutes. Where that path is absent, the
lowest number modulo 100,000 is the best evidence.
"""

from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.model import NUMBER_MODULUS
from cis2gtfs.timetable.calls.stopping import StoppingPatterns


def public_number(path: TrainPath, patterns: StoppingPatterns) -> str:
    """Choose the number of a path that inherits none."""
    numbers = [number for number in path.numbers if number]
    if len(set(numbers)) > 1:
        journeys = patterns.of(path.itinerary).journeys
        ridden = [n for calls in journeys for n in path.numbers[calls[0] : calls[-1]] if n]
        if ridden and journeys[-1][-1] == len(path.numbers) - 1:
            ridden.append(path.numbers[-1])  # No empty run starts at the last point.
        numbers = ridden or numbers
    if path.reroute:
        return str(min({number % NUMBER_MODULUS for number in numbers} - {0}, default=""))
    return str(numbers[0]) if numbers else ""


def last_digits(number: str) -> str:
    return str(int(number or 0) % NUMBER_MODULUS or number)
