"""The TOML configuration. This is a stored format: every later release must open it."""

import tomllib
from pathlib import Path
from typing import Any

from cis2gtfs.base.text import decode, nearest
from cis2gtfs.errors import SettingsError, reason
from cis2gtfs.settings.options import CHECKS, FETCH_CHECKS, FIELDS, check, option_name


def _entries(path: Path) -> dict[str, object]:
    """The file's keys and values, with `[contact] url` flattened to `contact-url`."""
    try:
        text = decode(path.read_bytes())[0]
        document = tomllib.loads("\n".join(text.splitlines()))
    except OSError as error:
        raise SettingsError(f"{path}: {reason(error)}. Check the path given to --config.") from None
    except UnicodeError:
        raise SettingsError(f"{path}: its text is damaged. Save it again as UTF-8.") from None
    except ValueError as error:
        raise SettingsError(
            f"{path}: not valid TOML: {error}. Put text, and dates like 1.6.2026, in quotes."
        ) from None
    entries: dict[str, object] = {}
    for name, value in document.items():
        if isinstance(value, dict) and name != "allow":
            entries.update({f"{name}-{inner}": item for inner, item in value.items()})
        else:
            entries[name] = value
    return entries


def read_config(path: Path, for_fetch: bool = False) -> dict[str, Any]:
    """The checked values of a TOML file by field name. Its paths are relative to the file.

    One file serves both `convert` and `fetch`, and each gets its own values.
    """
    values = {}
    for written, value in _entries(path).items():
        name = (
            written.lower().replace("-", "_").replace("license", "licence").removeprefix("fetch_")
        )
        if name in ("no_validate", "no_cache") and isinstance(value, bool):
            name, value = name.removeprefix("no_"), not value
        if name not in FIELDS:
            guess = nearest(name.replace("_", "-"), map(option_name, CHECKS | FETCH_CHECKS))
            raise SettingsError(f"{path}: unknown setting '{written}'. Did you mean '{guess}'?")
        name = FIELDS[name]
        try:
            checked = check(name, value)
        except SettingsError as error:
            raise SettingsError(f"{path}: {error}") from None
        if isinstance(checked, Path):
            checked = path.parent / checked
        elif name == "stations":
            checked = tuple(path.parent / file for file in checked)
        if name == "today" or (name in FETCH_CHECKS) == for_fetch:
            values[name] = checked
    return values
