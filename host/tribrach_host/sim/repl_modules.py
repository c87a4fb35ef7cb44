"""The MicroPython modules that code sent to the simulator can import."""

import builtins
import hashlib
import os
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from tribrach_host import resources
from tribrach_host.sim.board import SimBoard
from tribrach_host.sim.repl_usb import Usb

if TYPE_CHECKING:
    from tribrach_host.sim.repl import Repl

PICO = {
    "name": "micropython",
    "version": (1, 25, 0, ""),
    "_machine": "Simulated Raspberry Pi Pico with RP2040",
    "_mpy": 0x1306,
}
PICO_HEAP = 245_952


def _console(board: SimBoard, usb: Usb) -> dict[str, Any]:
    """The modules through which tribrach.remote reaches the host."""

    def ipoll(ms: int) -> list[None]:
        # With nobody on the socket there is nothing to wait for, so time jumps.
        if usb.wait(ms / 1000 if usb.connected else 0):
            return [None]
        board.now += ms
        return []

    poll = SimpleNamespace(register=lambda stream, events: None, ipoll=ipoll)
    stream = SimpleNamespace(buffer=SimpleNamespace(read=lambda n: usb.take(), write=usb.write))
    return {
        "sys": SimpleNamespace(stdin=stream, stdout=stream, modules={}),
        "select": SimpleNamespace(poll=lambda: poll, POLLIN=1),
        "micropython": SimpleNamespace(kbd_intr=lambda character: None),
    }


def _remote(board: SimBoard, usb: Usb) -> SimpleNamespace:
    """A copy of the firmware's own module, on this board's console."""
    console = _console(board, usb)

    def find(name: str, *arguments: Any) -> Any:
        return console.get(name) or builtins.__import__(name, *arguments)

    names = {"__builtins__": vars(builtins) | {"__import__": find}, "__name__": "tribrach.remote"}
    path = resources.PACKAGE / "remote.py"
    exec(compile(path.read_bytes(), path, "exec"), names)
    return SimpleNamespace(**names)


def builtins_for(board: SimBoard, usb: Usb, repl: "Repl") -> dict[str, Any]:
    """For the REPL, in which the board's folder is the root of the flash."""

    def inside(path: str) -> Path:
        return Path(board.root, path.lstrip("/"))

    flash = SimpleNamespace(
        listdir=lambda path: os.listdir(inside(path)),
        stat=lambda path: tuple(os.stat(inside(path))),
        statvfs=lambda path: (4096, 4096, 0, board.free() // 4096, board.free() // 4096),
        remove=lambda path: os.remove(inside(path)),
        rename=lambda old, new: os.replace(inside(old), inside(new)),
    )
    system = SimpleNamespace(implementation=SimpleNamespace(**repl.implementation))

    heap = SimpleNamespace(mem_alloc=lambda: 0, mem_free=lambda: repl.heap)

    def find(name: str, *arguments: Any) -> Any:
        if name == "tribrach.remote" and repl.mounted:
            return SimpleNamespace(remote=_remote(board, usb))
        if module := {"gc": heap, "os": flash, "sys": system, "hashlib": hashlib}.get(name):
            return module
        raise ImportError(f"no module named '{name}'")

    return vars(builtins) | {
        "__import__": find,
        "open": lambda path, mode: open(inside(path), mode, buffering=0),  # noqa: SIM115
        "print": lambda value: usb.write(f"{value}\r\n".encode()),
    }
