import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.postgres import Postgres
from events.store.database import Location
from tests.support.server import Server
from tests.support.stores import new_database

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# At the default, a worker would spend much of its time walking every module that it has imported.
gc.set_threshold(50_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A module stays on one worker, which then starts its shared server once. Long tests that
    stand alone go first, and to any worker."""
    for item in items:
        if not item.get_closest_marker("spread"):
            item.add_marker(pytest.mark.xdist_group(item.module.__name__))
    items.sort(key=lambda item: not item.get_closest_marker("spread"))


@pytest.fixture(scope="session", autouse=True)
def _own_state_folder(tmp_path_factory):
    """Servers on PostgreSQL keep their signing keys there, which must not be the user's own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server.create()


@pytest.fixture
def postgres_location(postgres):
    return new_database(postgres)


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    """Runs the test once on each store."""
    if request.param == "sqlite":
        return Location(tmp_path / "data")
    return request.getfixturevalue("postgres_location")


@pytest.fixture
def serve(tmp_path):
    """Starts real server processes, and ends any that the test leaves running."""
    servers = []

    def start(location=None, *, wait=True, **options):
        folder = tmp_path / f"server-{len(servers)}"
        servers.append(Server(location or Location(tmp_path / "data"), folder, **options))
        return servers[-1].start(wait=wait)

    yield start
    for server in servers:
        server.kill()


@pytest.fixture(scope="module")
def shared_server(tmp_path_factory):
    """One Gansu server for a module whose tests each keep to their own units and product."""
    folder = tmp_path_factory.mktemp("shared")
    server = Server(Location(folder / "data"), folder / "server").start()
    yield server
    server.kill()


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("WATTBOOK_REFERENCE_DATA")
    if not folder:
        pytest.skip("WATTBOOK_REFERENCE_DATA is not set; that data may not be redistributed")
    return Path(folder)
