"""CSV lines."""

import re
from functools import lru_cache

FLAGS = {None: 0, True: 1, False: 2}
_SPECIAL = re.compile('[",\r\n]')


@lru_cache(maxsize=1 << 14)
def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _SPECIAL.search(text) else text


def line(*values: object) -> str:
    return ",".join([quoted(str(value)) for value in values]) + "\n"
