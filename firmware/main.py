"""Starts the controller. After Ctrl-C, `controller.run()` carries on where it was."""

import io
import sys
from binascii import crc32

import vfs

PACK = "/tribrach.pack"


def _read(key: int) -> bytes:
    """A member of the pack.

    The pack holds the length of the keys in 2 bytes, the keys, the offset of each key's member, and
    the members. Keys and offsets take 3 bytes; a key is the low part of a name's CRC-32. A member
    is its length in 2 bytes, its CRC-32 in 4, and its code. All numbers are big-endian.
    """
    number = int.from_bytes
    with open(PACK, "rb") as file:
        size = number(file.read(2), "big")
        data = file.read(2 * size)
        start = data.find((key & 0xFFFFFF).to_bytes(3, "big"), 0, size)
        if start < 0:
            raise OSError(2)
        file.seek(number(data[size + start : size + start + 3], "big"))
        data = file.read(6)
        code = file.read(number(data[:2], "big"))
    if crc32(code) != number(data[2:], "big"):
        raise OSError("%s is damaged: install again" % PACK)
    return code


class Pack:
    """The compiled firmware, in one file, as a read-only file system to import from.

    MicroPython keeps each path that it imports from for ever. So only what is imported by name has
    a path of its own, and /m.mpy stands for whatever is in `code`.
    """

    code = b""

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def stat(self, path: str) -> "tuple[int, ...]":
        if path in ("/m", "/m.mpy"):
            return (0x8000,) * 10
        if path.endswith(".py") or not path.startswith("/tribrach"):
            raise OSError(2)
        try:
            _read(crc32(path.encode()))
        except OSError as error:
            if error.errno == 2:  # damage is left to `open`, whose message is shown
                raise
        return (0x8000 if path.endswith(".mpy") else 0x4000,) * 10

    def open(self, path: str, mode: str) -> "io.BytesIO":
        code, Pack.code = Pack.code, b""
        return io.BytesIO(code if path == "/m.mpy" else _read(crc32(path.encode())))


def fetch(key: int, loaded: dict[int, object]) -> None:
    """Run a linked member as a new module, and put that in `loaded` and not in sys.modules.

    Its code is followed by the keys of all that it imports, and their length in a byte. They are
    run first, one after the other: a Pico's stack holds few imports within imports.
    """
    code = _read(key)
    for start in range(-1 - code[-1], 0, 3):
        each = key if start == -1 else int.from_bytes(code[start : start + 3], "big")
        if each not in loaded:
            Pack.code = code if each == key else _read(each)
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
