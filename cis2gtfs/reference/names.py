"""Station names that abbreviate one another. Names match whole, never by similarity."""

import re
from functools import lru_cache

from cis2gtfs.base.text import fold

# Messages mark some halts with a trailing z or nz.
_HALT_MARK = re.compile(r" n?z$")
_QUALIFIER = re.compile(r" ?\(.*?\)")
_WORD = re.compile(r"[^\W_]+\.?")


def without_mark(name: str) -> str:
    return _HALT_MARK.sub("", name)


@lru_cache(maxsize=16384)
def words(name: str) -> tuple[str, ...]:
    """The folded words. An abbreviated one keeps its full stop."""
    return tuple(_WORD.findall(fold(_QUALIFIER.sub("", without_mark(name)))))


def _stands_for(short: str, full: str) -> bool:
    return short == full or (short.endswith(".") and full.startswith(short[:-1]))


def same_name(a: str, b: str) -> bool:
    """Whether the names are one, allowing for abbreviation on either side."""
    first, second = words(a), words(b)
    return len(first) == len(second) and all(
        _stands_for(x, y) or _stands_for(y, x) for x, y in zip(first, second, strict=True)
    )


def public_name(in_message: str, in_register: str) -> str:
    """The register's name only where the message abbreviates it: it also names goods yards."""
    name = without_mark(in_message)
    if not name or ("." in name and same_name(name, in_register)):
        name = in_register or name
    return name.replace(" - ", "-")
