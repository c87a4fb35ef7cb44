from types import SimpleNamespace

import pytest
from serial.tools import list_ports
from serial.urlhandler import protocol_socket

from support.field import on_site
from support.office import Office
from tribrach_host.sim import site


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
    """Set up on S1 in JOB1, with points 1 and 2 measured."""
    crew = on_site(tmp_path / "flash")
    crew.set_up()
    crew.press("3")
    crew.enter(1.5)
    for mark in site.DETAIL[:2]:
        crew.shoot(mark)
    return crew
