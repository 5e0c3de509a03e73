"""The standard streams of a process."""

import os
import sys


def reopen_standard_error() -> None:
    """If the caller closed it, the next file to be opened would take its place, and its output."""
    if sys.stderr is None:
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 2)
        os.set_inheritable(2, True)
        sys.stderr = os.fdopen(2, "w")
