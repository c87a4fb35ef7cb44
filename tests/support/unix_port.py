"""Plays what a simulated crew did to the shipped build, on MicroPython's unix port."""

import json

import pytest

from support import micropython
from tribrach_host import build, resources
from tribrach_host.sim import pixels

_MOUNT = "import main; main.PACK = {!r}; main.mount(); fetch = main.fetch\n"
_PLAY = """
import json, os
from script import END, SCRIPT
from support.unix_board import Flash, play

controller = play(Flash(), SCRIPT, END)
if "errors.log" in os.listdir("/flash"):
    raise RuntimeError(open("/flash/errors.log").read())
print(controller.board.frame.hex())
print(open(controller.book.journal.path, "rb").read().hex())
print(json.dumps(controller.book.job.state()).encode().hex())
"""


def run_linked(folder, code, modules=(), firmware=None, **options):
    """Run code against the linked firmware, by the names of the source.

    The code can import what is in the folder, and the modules given as paths
    within tests/.
    """
    if micropython.MISSING:
        pytest.skip(micropython.MISSING)
    firmware = firmware or build.linked()
    (folder / "tribrach.pack").write_bytes(build.pack(firmware.members))
    (folder / "main.py").write_bytes(resources.MAIN.read_bytes())
    for name in modules:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        source = (micropython.TESTS / name).read_text("utf-8")
        (folder / name).write_text(firmware.script(source), "utf-8")
    code = _MOUNT.format(str(folder / "tribrach.pack")) + firmware.script(code)
    try:
        return micropython.run(code, path=[folder], **{"heap": "16M"} | options)
    except RuntimeError as error:
        raise RuntimeError(firmware.explain(str(error))) from None


def run_script(pilot, folder, code, modules=(), **options):
    """Run code that can import END and SCRIPT from `script`, and support.unix_board."""
    (folder / "script.py").write_text(f"END = {pilot.board.now}\nSCRIPT = {pilot.script!r}\n")
    return run_linked(folder, code, ["support/unix_board.py", *modules], **options)


def _shape(data):
    """Without the numbers, in which a float's last digit may differ."""
    if isinstance(data, dict):
        return {key: _shape(value) for key, value in data.items()}
    return [_shape(each) for each in data] if isinstance(data, list) else type(data)


def assert_same_on_micropython(pilot, folder):
    """On littlefs it ends with the same screen and journal, and would write its marks alike."""
    frame, journal, state = map(bytes.fromhex, run_script(pilot, folder, _PLAY).split())
    assert pixels.read(frame) == pilot.rows
    ours = json.dumps(pilot.controller.book.job.state())
    assert _shape(json.loads(state)) == _shape(json.loads(ours))
    with open(pilot.controller.book.journal.path, "rb") as file:
        assert journal.decode() == file.read().decode()
