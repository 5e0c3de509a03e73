"""CSV lines."""

import re
from collections.abc import Sequence
from functools import lru_cache

FLAGS = {None: 0, True: 1, False: 2}
_SPECIAL = re.compile('[",\r\n]')


@lru_cache(maxsize=1 << 14)
def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _SPECIAL.search(text) else text


def line(*values: object) -> str:
    return ",".join([quoted(str(value)) for value in values]) + "\n"


def whole_table(header: str, rows: Sequence[Sequence[object]], **optional: Sequence[object]) -> str:
    """Write a table with its header. An optional column is added only if it says anything."""
    kept = {name: values for name, values in optional.items() if any(values)}
    lines = (line(*row, *(values[n] for values in kept.values())) for n, row in enumerate(rows))
    return ",".join([header, *kept]) + "\n" + "".join(lines)
