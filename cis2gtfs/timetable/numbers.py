"""The train number that passengers know.

Auxiliary numbers (3067/3066) and diversion numbers (91004 for 1004) are operational. A reroute
keeps the number of the path that it replaces, through any chain of reroutes. Where that path is
absent, the lowest number modulo 100,000 is the best evidence. An ordinary path uses its first.
"""

from cis2gtfs.timetable.changes import Schedule


def public_number(schedule: Schedule) -> str:
    chain = [schedule]
    while (original := chain[-1].replaces) and original not in chain:
        chain.append(original)
    for link in reversed(chain):
        if not link.path.reroute and (number := link.path.number):
            return number
        if numbers := {number % 100_000 for number in set(link.path.numbers)} - {0}:
            return str(min(numbers))
    return ""
