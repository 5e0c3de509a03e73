"""Conversions of published data, made once for all the tests here."""

import pytest

import cis2gtfs
from tests.support import shared as data
from tests.support.running import Output
from tests.support.shared import shared


def _converted(factory, source, register):
    folder = factory.mktemp("feeds")
    cis2gtfs.convert(
        shared(source), folder, stations=[shared(register)], netex_schema=shared(data.SCHEMA)
    )
    return Output(folder)


@pytest.fixture(scope="session")
def national(tmp_path_factory):
    return _converted(tmp_path_factory, data.ANNUAL, data.SR70_2026)


@pytest.fixture(scope="session")
def december(tmp_path_factory):
    return _converted(tmp_path_factory, data.CHANGES, data.SR70_2022)


@pytest.fixture(params=["national", "december"])
def either(request):
    return request.getfixturevalue(request.param)
