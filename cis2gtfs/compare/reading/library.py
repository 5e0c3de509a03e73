"""polars, for the whole package. Importing it from here refuses a processor that it would crash."""

import warnings

from cis2gtfs.base.language import Text
from cis2gtfs.errors import ConversionError

__all__ = ["pl"]

with warnings.catch_warnings():
    # polars gives this warning, and then goes on to die of an illegal instruction.
    warnings.filterwarnings("error", "Missing required CPU features", RuntimeWarning)
    try:
        import polars as pl  # noqa: TID251
    except RuntimeWarning:
        raise ConversionError(
            Text(
                "A written GTFS feed cannot be read, as this processor lacks instructions that "
                'polars needs, such as AVX2. Run `pip install "polars[rtcompat]"`, or give a '
                "virtual machine its host's processor."
            )
        ) from None
