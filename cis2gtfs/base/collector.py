"""Python's garbage collector, switched off while it would only cost time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collector() -> Iterator[None]:
    """A conversion makes millions of objects and little garbage.

    Without the collector, a nightly run is about a fifth shorter.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if not gc.get_freeze_count():  # Marks all as old, which spares a collection at once.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
