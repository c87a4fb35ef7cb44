from types import SimpleNamespace

import pytest
from serial.tools import list_ports
from serial.urlhandler import protocol_socket

from support.field import with_two_points
from support.office import Office


@pytest.fixture(autouse=True)
def plugged_in(monkeypatch):
    """The ports that this machine seems to have."""
    ports = []
    monkeypatch.setattr(list_ports, "comports", lambda *_: ports)
    # pyserial sleeps after closing a socket.
    monkeypatch.setattr(protocol_socket, "time", SimpleNamespace(sleep=lambda seconds: None))
    return ports


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)


@pytest.fixture
def crew(tmp_path):
    return with_two_points(tmp_path / "flash")
