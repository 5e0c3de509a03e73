"""Where the EPIP schema is. Its licence does not allow shipping it, so `fetch` downloads it."""

from pathlib import Path

from cis2gtfs.base.language import Text
from cis2gtfs.errors import ConversionError

# The product's own checks stand in for the identity constraints, which cost a second per MB.
FAST_SCHEMA = "NeTEx_publication_EPIP-NoConstraint.xsd"


def schema_file(given: Path) -> Path:
    """A folder means its fast schema. Any other schema can be named by its file."""
    path = given / FAST_SCHEMA if given.is_dir() else given
    if not path.is_file():
        raise ConversionError(
            Text(
                "{path}: no such file. Give --netex-schema the folder that holds the EPIP schema; "
                "`cis2gtfs fetch DIR --reference-only` gets it.",
                path=path,
            )
        )
    return path.resolve()
