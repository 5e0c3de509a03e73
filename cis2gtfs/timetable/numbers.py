"""The train number that passengers know.

Auxiliary numbers (3067/3066) and diversion numbers (91004 for 1004) are operational. A reroute
keeps the number of the path that it replaces, through any chain of reroutes. Where that path is
absent, the lowest number modulo 100,000 is the best evidence. An ordinary path uses its first.
"""

from cis2gtfs.czptt.messages import TrainPath
from cis2gtfs.model import NUMBER_MODULUS


def public_number(path: TrainPath, inherited: str) -> str:
    """`inherited` is the public number of the path that it replaces, if there is one."""
    if inherited or not path.reroute:
        return inherited or path.number
    return str(min({number % NUMBER_MODULUS for number in set(path.numbers)} - {0}, default=""))
