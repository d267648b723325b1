import socket
import threading
from contextlib import ExitStack, contextmanager, suppress

import pytest
from wattbook_client import Client

from events.store.database import Location
from tests.support.cluster import Cable, free_port
from tests.support.server import Server, eventually


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """Shared by tests that each keep to their own units and products."""
    folder = tmp_path_factory.mktemp("client")
    server = Server(Location(folder / "data"), folder / "server").start()
    yield server
    server.kill()


@pytest.fixture
def connect():
    """A client with a trader's key, at its server unless other addresses are given."""
    with ExitStack() as stack:
        yield lambda trader, addresses=None, **options: stack.enter_context(
            Client(addresses or trader.server.url, key=trader.key, **{"timeout": 60} | options)
        )


class Relay(Cable):
    """A cable that can lose the server's replies alone."""

    is_deaf = False
    _switching = threading.Lock()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @contextmanager
    def down(self):
        working, self._to = self._to, ("127.0.0.1", free_port())
        self.hang_up_when(lambda: True)
        yield
        self._to = working

    def hang_up_when(self, carried_out):
        eventually(carried_out)
        with self._switching:
            for end in list(self._ends.get_map().values()):
                if end.data is not None:
                    with suppress(OSError):
                        end.fileobj.shutdown(socket.SHUT_RDWR)
            self.is_deaf = False

    def _pass(self, source, target):
        with self._switching, suppress(OSError):
            from_server = source.getpeername() == self._to
            if self.is_deaf and from_server and source.recv(1 << 16):
                return
        super()._pass(source, target)


@pytest.fixture
def relay(server):
    with Relay(int(server.url.rpartition(":")[2])) as relay:
        yield relay
