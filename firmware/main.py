"""Starts the controller. After Ctrl-C, `controller.run()` carries on where it was."""

import io
import sys
from binascii import crc32

import deflate
import vfs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

PACK = "/tribrach.pack"
_PIECE = 2048  # after a day's work, the heap may have no larger free piece


def _find(file: "BinaryIO", key: int) -> tuple[int, int]:
    """Go to a member's code, and return its length and its CRC-32: (0, 0) if there is none.

    The pack holds the length of the keys in 2 bytes, the keys, the offset of each key's member, and
    the members. Keys and offsets take 3 bytes; a key is the low part of a name's CRC-32. A member
    is its length in 2 bytes, its CRC-32 in 4, and its code. All numbers are big-endian. Code that
    does not start with M, as a .mpy file does, is in zlib's format.
    """
    number = int.from_bytes
    size = number(file.read(2), "big")
    data = file.read(2 * size)
    start = data.find((key & 0xFFFFFF).to_bytes(3, "big"), 0, size)
    if start < 0:
        return 0, 0
    file.seek(number(data[size + start : size + start + 3], "big"))
    data = file.read(6)
    return number(data[:2], "big"), number(data[2:], "big")


def _open(key: int) -> "BinaryIO":
    """A member's code, once it has passed its CRC. An import reads what it needs, and closes it."""
    with open(PACK, "rb") as file:
        size, wanted = _find(file, key)
        start, crc = file.tell(), 0
        for left in range(size, 0, -_PIECE):
            piece = file.read(min(left, _PIECE))
            crc = crc32(piece, crc)
    if crc != wanted or not size:
        raise OSError("%s is damaged: install again" % PACK)
    # RAM takes less stack than the flash.
    code, start = (io.BytesIO(piece), 0) if size <= _PIECE else (open(PACK, "rb"), start)
    code.seek(start)
    plain = code.read(1) == b"M"
    code.seek(start)
    return code if plain else deflate.DeflateIO(code, deflate.ZLIB, 0, True)


def _needs(key: int) -> list[int]:
    """A member's code ends with the keys of all that it imports, and their length in a byte."""
    with open(PACK, "rb") as file:
        size = _find(file, key)[0]
        file.seek(max(size - 256, 0), 1)
        tail = file.read(min(size, 256)) or b"\0"
    return [int.from_bytes(tail[at : at + 3], "big") for at in range(-1 - tail[-1], -1, 3)]


class Pack:
    """The compiled firmware, in one file, as a read-only file system to import from.

    MicroPython keeps each path that it imports from for ever. So only what is imported by name has
    a path of its own, and /m.mpy stands for the member that is open in `files`.
    """

    files: "list[BinaryIO]" = []

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def stat(self, path: str) -> "tuple[int, ...]":
        if path in ("/m", "/m.mpy"):
            return (0x8000,) * 10
        if path.startswith("/tribrach") and not path.endswith(".py"):
            with open(PACK, "rb") as file:
                if _find(file, crc32(path.encode())) != (0, 0):
                    return (0x8000 if path.endswith(".mpy") else 0x4000,) * 10
        raise OSError(2)

    def open(self, path: str, mode: str) -> "BinaryIO":
        return Pack.files.pop() if path == "/m.mpy" else _open(crc32(path.encode()))


def fetch(key: int, loaded: dict[int, object]) -> None:
    """Run a linked member as a new module, and put that in `loaded`.

    What it imports is run first, one after the other: a Pico's stack holds few imports within
    imports.
    """
    for each in _needs(key) + [key]:
        if each not in loaded:
            Pack.files[:] = [_open(each)]
            sys.modules.pop("m", None)  # a member whose top level has called for this one
            loaded[each] = __import__("m")
            sys.modules.pop("m", None)


def mount() -> None:
    vfs.mount(Pack(), "/pack")
    sys.path.insert(0, "/pack")


if __name__ == "__main__":
    mount()
    controller = __import__("tribrach.boot").boot.start()
    controller.run()
