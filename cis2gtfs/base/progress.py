"""How the stages tell a front end what they are doing, and how long each took."""

import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")
# It is called with the name of a stage, the work done and the total, which is 0 if it is not known.
Progress = Callable[[str, int, int], None]


def silent(stage: str, done: int, total: int) -> None:
    """Report nothing."""


class Stages:
    """Runs the stages of a conversion. A stage may announce steps of its own, which are timed
    too."""

    def __init__(self, show: Progress = silent) -> None:
        self._show = show
        self._current, self._since = "", 0.0
        # The seconds that each stage or step took, in the order in which they started.
        self.seconds: dict[str, float] = {}

    def run(self, name: str, stage: Callable[P, R], *arguments: P.args, **options: P.kwargs) -> R:
        self.progress(name, 0, 0)
        try:
            return stage(*arguments, **options)
        finally:
            self._switch_to("")

    def progress(self, name: str, done: int, total: int) -> None:
        self._switch_to(name)
        self._show(name, done, total)

    def _switch_to(self, name: str) -> None:
        now = time.perf_counter()
        if self._current:
            self.seconds[self._current] = self.seconds.get(self._current, 0) + now - self._since
        self._current, self._since = name, now
