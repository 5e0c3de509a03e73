"""How the stages tell a front end what they are doing."""

from collections.abc import Callable

# Called with the stage's name, the work done and the total (0 when it is not known).
Progress = Callable[[str, int, int], None]


def silent(stage: str, done: int, total: int) -> None:
    """Report nothing."""
