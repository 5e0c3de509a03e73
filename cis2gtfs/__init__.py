"""Convert the Czech railway timetable (CZPTT XML) to validated GTFS and NeTEx.

The names in `__all__` are the public API. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cis2gtfs.errors import ConversionError, SettingsError
from cis2gtfs.version import __version__

if TYPE_CHECKING:
    from cis2gtfs.pipeline import Result, convert
    from cis2gtfs.settings import Settings

__all__ = ["ConversionError", "Result", "Settings", "SettingsError", "__version__", "convert"]

# Imported on first use, so that `--help` and worker processes start quickly.
_LAZY = {"convert": "pipeline", "Result": "pipeline", "Settings": "settings"}


def __getattr__(name: str) -> object:
    if name in _LAZY:
        return getattr(import_module(f"cis2gtfs.{_LAZY[name]}"), name)
    raise AttributeError(f"module 'cis2gtfs' has no attribute {name!r}")
