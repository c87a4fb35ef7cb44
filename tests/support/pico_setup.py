"""Finds the Pico's image, and makes the emulator as fast as this machine allows.

rp2040py's wheel is built for Python's stable ABI, which makes it several times slower than the C
source in the same wheel compiled for this interpreter. The chip's own times are the same.
"""

import importlib.metadata
import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

_CACHE = Path.home() / ".cache" / "tribrach"
IMAGE = Path(os.environ.get("TRIBRACH_PICO_UF2") or _CACHE / "RPI_PICO.uf2")
MISSING = None if IMAGE.is_file() else f"no Pico image at {IMAGE}: set TRIBRACH_PICO_UF2"

_HOT = ("_bit", "_cortex_m0_core", "_rp2040", "_simulation_clock", "_simulator")


class _Finder:
    def __init__(self, folder):
        self.paths = {f"rp2040py.native.{name}": folder / f"{name}.so" for name in _HOT}

    def find_spec(self, name, path, target=None):
        if name in self.paths:
            return importlib.util.spec_from_file_location(name, self.paths[name])
        return None


def _compile(compiler, folder):
    source = Path(importlib.util.find_spec("rp2040py").origin).parent / "native"
    flags = ["-O2", "-DNDEBUG", "-shared", "-fPIC", "-I" + sysconfig.get_path("include")]
    _CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=_CACHE) as scratch:
        built = Path(scratch, "built")
        built.mkdir()
        jobs = [
            subprocess.Popen(
                [compiler, *flags, source / f"{name}.c", "-o", built / f"{name}.so"],
                stderr=subprocess.DEVNULL,
            )
            for name in _HOT
        ]
        if not any([job.wait() for job in jobs]):  # noqa: C419 (wait for every one)
            built.rename(folder)


def speed_up():
    """Call before importing rp2040py. Without a compiler the wheel's own build is used."""
    compiler = shutil.which("cc")
    if MISSING or not compiler or sys.platform != "linux" or "rp2040py" in sys.modules:
        return
    version = importlib.metadata.version("rp2040py")
    folder = _CACHE / f"rp2040py-{version}-{sysconfig.get_config_var('SOABI')}"
    try:
        if not folder.is_dir():
            _compile(compiler, folder)
    except OSError:
        pass  # the cache is read-only, or another process got there first
    if folder.is_dir():
        sys.meta_path.insert(0, _Finder(folder))
