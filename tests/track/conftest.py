import pytest

from tests.support.messages import path
from tests.support.networks import geojson


@pytest.fixture
def on_network(convert, write, stations):
    """Converts messages over lines, or over a file's content."""

    def on_network(network, *messages, more=None, **options):
        with stations.open("a") as table:
            table.writelines(f"{code},,{lat},{lon}\n" for code, (lat, lon) in (more or {}).items())
        content = geojson(*network) if isinstance(network, list) else network
        file = write(files={"rail.geojson": content}) / "rail.geojson"
        return convert(*messages or [path()], **{"rail_network": file, "validate": False} | options)

    return on_network
