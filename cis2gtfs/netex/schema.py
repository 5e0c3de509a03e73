"""An XML schema, compiled once in each process."""

from functools import cache
from pathlib import Path

from lxml import etree

from cis2gtfs.base.language import Text
from cis2gtfs.errors import ConversionError, reason


@cache
def load_schema(path: Path) -> etree.XMLSchema:
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True)
    try:
        return etree.XMLSchema(etree.parse(str(path), parser))
    except (OSError, etree.LxmlError) as error:
        raise ConversionError(
            Text(
                "{path}: this is not a usable schema ({cause}). Get it again with `cis2gtfs "
                "fetch`.",
                path=path,
                cause=reason(error),
            )
        ) from None
