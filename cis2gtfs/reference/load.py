"""All reference data of a run, read before the messages so that a wrong file fails at once."""

from pathlib import Path
from typing import NamedTuple

from cis2gtfs.findings import Findings
from cis2gtfs.reference.codelists import CodeLists, read_codelists
from cis2gtfs.reference.mappings import Mappings, merge, read_user_tables
from cis2gtfs.reference.register import Register, read_register
from cis2gtfs.settings import Settings


class Reference(NamedTuple):
    register: Register
    mappings: Mappings


def load_reference(settings: Settings, findings: Findings) -> Reference:
    register = read_register([Path(file) for file in settings.stations], findings)
    lists = (
        read_codelists(Path(settings.codelists), findings) if settings.codelists else CodeLists()
    )
    user = read_user_tables(Path(settings.mappings), findings) if settings.mappings else []
    return Reference(register, merge(lists, user, findings))
