"""The scripts in examples/ that came before `merge`."""

import subprocess
import sys

from tests.support.shared import EXAMPLES


def script(name, *arguments):
    """Runs one of them, and returns what it printed."""
    run = subprocess.run(
        [sys.executable, EXAMPLES / name, *arguments], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return run.stdout
