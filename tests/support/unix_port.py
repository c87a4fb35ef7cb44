"""Plays what a simulated crew did to the firmware on MicroPython's unix port."""

import pytest

from support import micropython
from tribrach_host.sim import pixels

_PLAY = """
import os
from script import END, SCRIPT
from support.unix_board import Flash, play

controller = play(Flash(), SCRIPT, END)
if "errors.log" in os.listdir("/flash"):
    raise RuntimeError(open("/flash/errors.log").read())
print(controller.board.frame.hex())
print(open(controller.book.journal.path, "rb").read().hex())
"""


def run_script(pilot, folder, code, **options):
    """Run code that can import END and SCRIPT from `script`."""
    if micropython.MISSING:
        pytest.skip(micropython.MISSING)
    (folder / "script.py").write_text(f"END = {pilot.board.now}\nSCRIPT = {pilot.script!r}\n")
    path = [folder, micropython.TESTS.parent / "firmware", micropython.TESTS]
    return micropython.run(code, path=path, heap="16M", **options)


def assert_same_on_micropython(pilot, folder):
    """On littlefs it ends with the same screen and the same journal."""
    frame, journal = map(bytes.fromhex, run_script(pilot, folder, _PLAY).split())
    assert pixels.read(frame) == pilot.rows
    with open(pilot.controller.book.journal.path, "rb") as file:
        assert journal.decode() == file.read().decode()
