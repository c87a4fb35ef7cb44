"""Runs mpy-cross."""

import importlib.metadata
import re
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

import mpy_cross

from tribrach_host.build.cache import cached
from tribrach_host.errors import FileError

VERSION = importlib.metadata.version("mpy-cross")
_TYPE_CHECKING = re.compile(rb"^([ \t]*)(?:(if )TYPE_CHECKING:|TYPE_CHECKING = False)", re.M)


def _without_typing(source: bytes) -> bytes:
    """The compiler drops what is under `if False:`. Line numbers stay, for tracebacks."""
    if b"TYPE_CHECKING" in _TYPE_CHECKING.sub(b"", source):
        return source
    return _TYPE_CHECKING.sub(lambda m: m[1] + (b"if False:" if m[2] else b"pass"), source)


def bytecode(source: bytes, origin: Path | str, *options: str) -> bytes:
    def run() -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "in.py").write_bytes(source)
            process = mpy_cross.run(
                *options, "-o", "out.mpy", "in.py", cwd=folder, stderr=subprocess.PIPE
            )
            errors = process.communicate()[1].decode(errors="replace").strip()
            if process.returncode:
                line = re.search(r"line (\d+)", errors)
                cause = errors.rpartition("\n")[2] or "mpy-cross failed"
                raise FileError(origin, int(line[1]) if line else None, cause)
            return Path(folder, "out.mpy").read_bytes()

    return cached(f"{VERSION} {options} ".encode() + source, run)


def compile_files(sources: Mapping[str, Path]) -> dict[str, bytes]:
    """From {"a/b.py": path} to {"a/b.mpy": bytecode}, with every name and line as it is."""
    return {
        name.removesuffix(".py") + ".mpy": bytecode(
            _without_typing(path.read_bytes()), path, "-s", name
        )
        for name, path in sources.items()
    }
