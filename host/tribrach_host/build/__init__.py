"""Compiles the firmware into the files that a board needs. docs/build.md describes the passes."""

import json
from pathlib import Path

from tribrach_host import boards, resources
from tribrach_host.build.archive import pack
from tribrach_host.build.compiler import compile_files
from tribrach_host.build.firmware import Firmware, build

__all__ = ["Firmware", "compile_files", "device_files", "linked", "modules", "pack"]


def _sources() -> dict[str, Path]:
    package = resources.PACKAGE
    return {path.relative_to(package.parent).as_posix(): path for path in package.rglob("*.py")}


def modules() -> dict[str, bytes]:
    """Each module compiled as it is written, by path, such as "tribrach/core/units.mpy"."""
    return compile_files(_sources())


def linked() -> Firmware:
    """The firmware as it is shipped."""
    return build(
        {
            name.removesuffix(".py").removesuffix("/__init__").replace("/", "."): path
            for name, path in _sources().items()
        }
    )


def device_files(board: str) -> dict[str, bytes]:
    """What to copy to the root of the flash. board is a name or a folder, as in boards.load."""
    return {
        "tribrach.pack": pack(linked().members),
        "board.json": json.dumps(boards.load(board), sort_keys=True).encode(),
        "main.py": resources.MAIN.read_bytes(),
    }
