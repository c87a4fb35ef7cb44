"""Finding and opening a controller's port, and saying why that fails."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from typing import Any

import serial
from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport
from serial.tools import list_ports

from tribrach_host.errors import UserError

# USB vendors: Raspberry Pi, Espressif and MicroPython, then the bridges on ESP32 boards.
_BOARDS = (0x2E8A, 0x303A, 0xF055)
_BRIDGES = (0x10C4, 0x1A86, 0x0403)


class LinkError(UserError):
    """The controller is silent or gone."""


def find() -> str:
    """The one port that looks like a controller. Nothing is opened to tell."""
    ports: list[Any] = sorted(list_ports.comports())
    likely = [p for p in ports if p.vid in _BOARDS] or [p for p in ports if p.vid in _BRIDGES]
    if len(likely) == 1:
        return likely[0].device
    listed = "".join(f"\n  {p.device}  {p.description}" for p in likely or ports if p.vid)
    if likely:
        raise UserError(f"More than one board is plugged in. Choose with --port:{listed}")
    advice = (
        "No controller found. Plug it in with a USB cable that carries data; many only charge."
        " A Pico that shows up as a drive has no MicroPython yet."
    )
    if sys.platform in ("win32", "darwin"):
        advice += " An ESP32 board may need the driver for its CP210x or CH340 chip."
    raise UserError(advice + (f" Or choose with --port:{listed}" if listed else ""))


def explain(port: str, error: Exception) -> str:
    """Why the port did not open, and what to do. Windows reports a busy port as denied."""
    code, text = getattr(error, "errno", None), str(error)
    denied = code in (errno.EACCES, errno.EPERM) or "PermissionError" in text
    if code == errno.ENOENT or "FileNotFoundError" in text:
        return f"There is no port {port}. Check the cable, or leave out --port to search."
    if code in (errno.EBUSY, errno.EAGAIN) or (denied and sys.platform == "win32"):
        advice = "Close Thonny, a serial monitor or 'tribrach watch'."
        if sys.platform == "linux":
            advice += " ModemManager also holds a new port for some seconds."
        return f"{port} is in use by another program. {advice}"
    if denied and sys.platform == "linux":
        return (
            f"You have no permission to use {port}. Run"
            f" 'sudo usermod -aG {_group(port)} $USER', then log out and in again."
        )
    if denied:
        return f"You have no permission to use {port}. Allow the accessory, and plug it in again."
    return f"Cannot open {port}: {text}"


def _group(port: str) -> str:
    if sys.platform == "linux":
        import grp

        with contextlib.suppress(OSError, KeyError):
            if gid := os.stat(port).st_gid:
                return grp.getgrgid(gid).gr_name
    return "dialout"


def _open(port: str, timeout: float) -> SerialTransport:
    try:
        try:
            return SerialTransport(port, timeout=timeout)
        except TransportError as error:
            # mpremote keeps the cause to itself.
            serial.serial_for_url(port, exclusive=True).close()
            raise UserError(f"Cannot open {port} just now. Try again.") from error
    except (OSError, ValueError, TypeError) as error:
        raise UserError(explain(port, error)) from error


@contextlib.contextmanager
def connect(port: str | None, timeout: float) -> Iterator[SerialTransport]:
    """mpremote opens and closes with DTR and RTS in the order that does not reset an ESP32."""
    port = port or find()
    transport = _open(port, timeout)
    try:
        transport.serial.write_timeout = timeout
        yield transport
    except TransportExecError as error:
        cause = error.error_output.strip().rpartition("\n")[2]
        raise UserError(f"The board reports {cause}") from error
    except (TransportError, serial.SerialException) as error:
        raise lost(transport) from error
    finally:
        try:
            transport.close()
        except OSError:
            transport.serial.close()


def lost(transport: SerialTransport) -> LinkError:
    return LinkError(
        f"The link on {transport.device_name} was lost. Check the cable and run the command again."
    )


def silent(transport: SerialTransport) -> LinkError:
    return LinkError(
        f"MicroPython does not answer on {transport.device_name}. If this is the controller, press"
        " its reset button and try again. A new board needs MicroPython first: see docs/install.md."
    )
