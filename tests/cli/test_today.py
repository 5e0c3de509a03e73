"""Every command takes today from the clocks in Prague."""

import os
from datetime import datetime

import pytest

from tests.support.feeds import PRAGUE
from tests.support.running import Output, process
from tests.support.shared import EXAMPLE


@pytest.mark.skipif(os.name != "posix", reason="it sets TZ")
@pytest.mark.parametrize("zone", ["WEST+12", "EAST-14"])
def test_convert_judges_as_of_the_day_in_prague(tmp_path, zone):
    """At any moment, one of these zones has another date."""
    before = datetime.now(PRAGUE).date()
    process("convert", *EXAMPLE, "-o", tmp_path, "--no-validate", env={"TZ": zone})
    assert Output(tmp_path).report["checked_on"] in (str(before), str(datetime.now(PRAGUE).date()))
