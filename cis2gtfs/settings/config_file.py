"""The TOML configuration. This is a stored format: every later release must open it."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cis2gtfs.base.text import decode, nearest
from cis2gtfs.errors import SettingsError, reason
from cis2gtfs.settings.options import Option

_BACKSLASH = (
    "between double quotes, a backslash starts an escape such as \\t. Put a Windows path in single "
    "quotes, as in 'C:\\data\\tables', or write it with forward slashes."
)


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
        where = re.search(r"at line (\d+)", str(error))
        if where and re.search(r'".*\\', text.splitlines()[int(where[1]) - 1]):
            raise SettingsError(f"{path}, line {where[1]}: {_BACKSLASH}") from None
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


def read_config(path: Path, options: Mapping[str, Option]) -> dict[str, Any]:
    """Read a TOML file into checked values by field name. Its paths are relative to the file."""

    def beside_the_file(value: object) -> object:
        if isinstance(value, Path) and re.search("[\x00-\x1f]", str(value)):
            raise SettingsError(
                f"the path {str(value)!r} has a control character, because {_BACKSLASH}"
            )
        if isinstance(value, tuple):
            return tuple(map(beside_the_file, value))
        return path.parent / value if isinstance(value, Path) else value

    fields = {
        key: name
        for name, option in options.items()
        for key in (name, option.name, option.also)
        if key
    }
    values = {}
    for written, value in _entries(path).items():
        name = (
            written.lower().replace("-", "_").replace("license", "licence").removeprefix("fetch_")
        )
        if name in ("no_validate", "no_cache") and isinstance(value, bool):
            name, value = name.removeprefix("no_"), not value
        if (field := fields.get(name)) is None:
            guess = nearest(
                name.replace("_", "-"), (option.spelling(key) for key, option in options.items())
            )
            raise SettingsError(f"{path}: unknown setting '{written}'. Did you mean '{guess}'?")
        try:
            values[field] = beside_the_file(options[field].checked(field, value))
        except SettingsError as error:
            raise SettingsError(f"{path}: {error}") from None
    return values
