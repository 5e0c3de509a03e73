"""The names of licences."""

import re
from contextlib import suppress

from packaging.licenses import InvalidLicenseExpression, canonicalize_license_expression

# These have one version only, so their names need not give it.
_ONE_VERSION = ("CC0", "ODBL", "PDDL", "ODC-BY")
_FILLER = re.compile(
    r"\b(?:LICEN[CS]E|INTERNATIONAL|UNIVERSAL|VERSION|V(?=\d))|\((?:ODBL|PDDL|ODC-BY|CC0)\)"
)
# The words of the licences' full names, and what stands for them in an id.
_IN_FULL = {
    r"(OPEN DATA COMMONS )?OPEN DATABASE": "ODBL",
    r"OPEN DATA COMMONS PUBLIC DOMAIN DEDICATION (AND|&)": "PDDL",
    r"OPEN DATA COMMONS": "ODC",
    r"CREATIVE COMMONS": "CC",
    r"PUBLIC DOMAIN DEDICATION": "",
    r"ATTRIBUTION": "BY",
    r"NON[ -]?COMMERCIAL": "NC",
    r"SHARE[ -]?ALIKE": "SA",
    r"NO[ -]?DERIV(ATIVE)?S": "ND",
}


def spdx_id(name: str) -> str:
    """The SPDX id that a name is or plainly means, such as CC-BY-4.0. It is empty if none."""
    words = _FILLER.sub("", name.upper())
    for pattern, short in _IN_FULL.items():
        words = re.sub(pattern, short, words)
    joined = "-".join(re.findall(r"[^\s_-]+", words))
    joined = re.sub("^CC-(?:CC0|0|ZERO)", "CC0", joined)
    for candidate in name, f"{joined}-1.0" if joined in _ONE_VERSION else joined:
        # An expression of several licences, and a reference to one's own, are no ids.
        if re.fullmatch("(?!LICENSEREF)[A-Z0-9.-]+", candidate.upper()):
            with suppress(InvalidLicenseExpression):
                return canonicalize_license_expression(candidate)
    return ""
