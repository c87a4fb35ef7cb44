import errno
import socket
import sys
from types import SimpleNamespace

import pytest
from serial import SerialException
from serial.tools.list_ports_common import ListPortInfo

from tribrach_host.device import doctor, ports
from tribrach_host.sim.repl import Repl


def port(device, vid):
    info = ListPortInfo(device, skip_link_detection=True)
    info.vid = vid
    return info


def examine(office, repl, code):
    with repl.serve():
        return office.run("doctor", "--port", repl.url, code=code)


def test_no_port(office, plugged_in):
    plugged_in += [port("built-in", None), port("modem", 0x1234)]
    output = office.run("doctor", code=1)
    assert "carries data" in output and "modem" in output and "built-in" not in output


def test_two_boards_are_not_guessed_between(office, plugged_in):
    plugged_in += [port("one", 0x2E8A), port("two", 0x303A)]
    assert "More than one" in office.run("sync", code=1)


def test_a_board_is_preferred_to_a_serial_adapter(office, crew, plugged_in):
    (crew.root / "errors.log").write_text("ZeroDivisionError\x1b[2J")
    with Repl(crew).serve() as repl:
        plugged_in += [port("adapter", 0x0403), port(repl.url, 0x2E8A)]
        output = office.run("doctor")
        repl.between_turns(lambda: None)
    assert "with job JOB1 open" in output and "ZeroDivisionError?[2J" in output


def test_a_port_that_is_not_there(office, tmp_path):
    assert "There is no port" in office.run("doctor", "--port", tmp_path / "gone", code=1)
    assert "Cannot open" in office.run("doctor", "--port", "nonsense://x", code=1)


@pytest.mark.parametrize(
    ("platform", "error", "advice"),
    [
        ("linux", SerialException(errno.EACCES, "could not open port"), "usermod -aG dialout"),
        ("linux", SerialException(errno.EAGAIN, "Could not exclusively lock"), "in use"),
        ("darwin", SerialException(errno.EBUSY, "could not open port"), "in use"),
        ("darwin", SerialException(errno.EPERM, "could not open port"), "no permission"),
        ("win32", SerialException("could not open port: PermissionError(13, '')"), "in use"),
        ("win32", SerialException("could not open port: FileNotFoundError(2, '')"), "no port"),
    ],
)
def test_why_a_port_does_not_open(monkeypatch, platform, error, advice):
    if platform == "linux" and sys.platform == "win32":
        pytest.skip("Windows has no groups to look up")
    monkeypatch.setattr(ports, "sys", SimpleNamespace(platform=platform))
    assert advice in ports.explain("none", error)


def test_something_that_is_not_micropython(office):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"socket://127.0.0.1:{server.getsockname()[1]}"
        for command in ("doctor", "install"):
            output = office.run(command, "--port", url, "--timeout", 0.2, code=1)
            assert "MicroPython does not answer" in output


def test_firmware_missing_and_micropython_too_old(office, crew):
    repl = Repl(crew, bare=True)
    assert "Tribrach is not on this board" in examine(office, repl, 1)
    repl.implementation["version"] = (1, 19, 1)
    assert "too old" in examine(office, repl, 1)


def test_firmware_of_another_version(office, crew, monkeypatch):
    monkeypatch.setattr(doctor, "VERSION", "99.0")
    assert "this tool is 99.0" in examine(office, Repl(crew), 1)


def test_a_controller_that_is_installed_but_stopped_is_started(office, crew):
    for name in ("main.py", "tribrach.pack"):
        (crew.root / name).touch()
    assert "with job JOB1 open" in examine(office, Repl(crew, bare=True), 0)
