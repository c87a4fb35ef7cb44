"""Compiles the firmware into the files that a board needs."""

import hashlib
import importlib.metadata
import json
import os
import re
import subprocess
import tempfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

import mpy_cross
import platformdirs

from tribrach_host import boards, resources
from tribrach_host.errors import FileError

_TYPE_CHECKING = re.compile(rb"^([ \t]*)(?:(if )TYPE_CHECKING:|TYPE_CHECKING = False)", re.M)


def _without_typing(source: bytes) -> bytes:
    """The compiler drops what is under `if False:`. Line numbers stay, for tracebacks."""
    if b"TYPE_CHECKING" in _TYPE_CHECKING.sub(b"", source):
        return source
    return _TYPE_CHECKING.sub(lambda m: m[1] + (b"if False:" if m[2] else b"pass"), source)


def _remember(path: Path, code: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            file.write(hashlib.sha256(code).digest() + code)
        os.replace(file.name, path)
    except OSError:
        pass  # the cache only saves time


def _recall(path: Path) -> bytes | None:
    try:
        kept = path.read_bytes()
    except OSError:
        return None
    return kept[32:] if hashlib.sha256(kept[32:]).digest() == kept[:32] else None


def _compile(name: str, path: Path, version: str) -> bytes:
    source = _without_typing(path.read_bytes())
    key = hashlib.sha256(f"{version} {name} ".encode() + source).hexdigest()
    cached = platformdirs.user_cache_path("tribrach") / "mpy" / key
    if code := _recall(cached):
        return code
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.py").write_bytes(source)
        process = mpy_cross.run(
            "-s", name, "-o", "out.mpy", "in.py", cwd=folder, stderr=subprocess.PIPE
        )
        errors = process.communicate()[1].decode(errors="replace").strip()
        if process.returncode:
            line = re.search(r"line (\d+)", errors)
            cause = errors.rpartition("\n")[2] or "mpy-cross failed"
            raise FileError(path, int(line[1]) if line else None, cause)
        code = Path(folder, "out.mpy").read_bytes()
    _remember(cached, code)
    return code


def compile_files(sources: Mapping[str, Path]) -> dict[str, bytes]:
    """From {"a/b.py": path} to {"a/b.mpy": bytecode}."""
    version = importlib.metadata.version("mpy-cross")
    return {
        name.removesuffix(".py") + ".mpy": _compile(name, path, version)
        for name, path in sources.items()
    }


def modules() -> dict[str, bytes]:
    """The compiled firmware, by path, such as "tribrach/core/units.mpy"."""
    package = resources.PACKAGE
    paths = (path for path in package.rglob("*.py") if path != package / "hal.py")
    return compile_files({path.relative_to(package.parent).as_posix(): path for path in paths})


def pack(members: Mapping[str, bytes]) -> bytes:
    """The archive that main.py mounts; its class Pack describes the format.

    One file, because littlefs spends 4 KiB on each, and a rename then upgrades all or nothing.
    It is not compressed: inflating costs a Pico 4.5 ms a KB and saves a sixth.
    """
    offsets: dict[str, int] = {}
    body = b""
    for name, code in sorted(members.items()):
        path = PurePosixPath("/", name)
        offsets |= {str(each): len(body) for each in (path, *path.parents[:-1])}
        body += len(code).to_bytes(2, "big") + _crc(code) + code
    index = b"".join(_crc(path.encode()) + at.to_bytes(3, "big") for path, at in offsets.items())
    for path_name in offsets:
        if index.count(_crc(path_name.encode())) != 1:
            raise ValueError(f"{path_name} hashes like another path: rename it")
    return len(index).to_bytes(4, "big") + index + body


def _crc(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "big")


def device_files(board: str) -> dict[str, bytes]:
    """What to copy to the root of the flash. board is a name or a folder, as in boards.load."""
    return {
        "tribrach.pack": pack(modules()),
        "board.json": json.dumps(boards.load(board), sort_keys=True).encode(),
        "main.py": resources.MAIN.read_bytes(),
    }
