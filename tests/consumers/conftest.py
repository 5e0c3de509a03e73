"""The conversions and the running planners that the tests here share."""

import os
from contextlib import ExitStack
from functools import cache

import pytest

import cis2gtfs
from tests.consumers import otp
from tests.consumers.java import JARS, NO_JAVA, find_java
from tests.support import shared as data
from tests.support.running import Output
from tests.support.shared import shared


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skip is a failure, since it would hide that a consumer was not tried."""
    report = yield
    if report.skipped and os.environ.get("CIS2GTFS_FAIL_ON_SKIP"):
        report.outcome, report.longrepr = "failed", f"It must not skip here: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def _programs():
    if not find_java():
        pytest.skip(NO_JAVA)
    if not (JARS / "otp.jar").is_file():
        pytest.skip("The jars are absent. `make test-consumers` gets them.")


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    """Starts OpenTripPlanner with a feed. A module's tests share it, and it stops after them."""
    with ExitStack() as stack:

        @cache
        def start(feed, first_day, last_day, message=None):
            folder = tmp_path_factory.mktemp("otp") / "planner"
            return stack.enter_context(otp.running(feed, folder, first_day, last_day, message))

        yield start


@pytest.fixture(scope="session")
def converted(tmp_path_factory):
    def converted(inputs, **options):
        folder = tmp_path_factory.mktemp("feeds")
        cis2gtfs.convert(inputs, folder, **{"validate": False} | options)
        return Output(folder)

    return converted


@pytest.fixture(scope="session")
def national(converted):
    stations, network = shared(data.SR70_2026), shared(data.NETWORK)
    return converted(shared(data.ANNUAL), stations=stations, rail_network=network)


@pytest.fixture(scope="session")
def december(converted):
    stations, network = shared(data.SR70_2022), shared(data.NETWORK)
    return converted(shared(data.CHANGES), stations=stations, rail_network=network)
