"""MicroPython's unix port, with the firmware and the tests on its path."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
EXECUTABLE = shutil.which("micropython", path=Path(sys.executable).parent) or shutil.which(
    "micropython"
)
MISSING = None if EXECUTABLE else "MicroPython's unix port is not installed; PyPI has it for Linux"


def run(code, *, heap=None, path=None, cwd=None, timeout=300):
    """What the code prints. heap is a size such as "400K"; path replaces the import path."""
    if MISSING:
        raise FileNotFoundError(MISSING)
    folders = [TESTS.parent / "firmware", TESTS] if path is None else path
    done = subprocess.run(
        [EXECUTABLE, *(["-X", f"heapsize={heap}"] if heap else []), "-c", code],
        env=os.environ | {"MICROPYPATH": ":".join([*map(str, folders), ".frozen"])},
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=timeout,
    )
    if done.returncode:
        raise RuntimeError(
            f"MicroPython failed ({done.returncode}):\n{done.stdout[-2000:]}{done.stderr}"
        )
    return done.stdout
