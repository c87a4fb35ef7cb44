"""Starts the controller. After Ctrl-C, `controller.run()` carries on where it was."""

import io
import sys
from binascii import crc32

import vfs

PACK = "/tribrach.pack"


def _number(data: bytes) -> int:
    return int.from_bytes(data, "big")


def _find(key: int, file: "io.BufferedReader") -> int:
    """Where a member starts.

    The pack holds the length of the keys in 2 bytes, the keys, the offset of each key's member, and
    the members. Keys and offsets take 3 bytes; a key is the low part of a name's CRC-32. A member
    is its length in 2 bytes, its CRC-32 in 4, and its code. All numbers are big-endian.
    """
    size = _number(file.read(2))
    index = file.read(2 * size)
    start = index.find((key & 0xFFFFFF).to_bytes(3, "big"), 0, size)
    if start < 0:
        raise OSError(2)
    return _number(index[size + start : size + start + 3])


def _read(key: int) -> bytes:
    with open(PACK, "rb") as file:
        file.seek(_find(key, file))
        head = file.read(6)
        code = file.read(_number(head[:2]))
    if crc32(code) != _number(head[2:]):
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
        if path != "/m.mpy":
            if path.endswith(".py") or not path.startswith("/tribrach"):
                raise OSError(2)
            with open(PACK, "rb") as file:
                _find(crc32(path.encode()), file)
        return (0x8000 if path.endswith(".mpy") else 0x4000,) + (0,) * 9

    def open(self, path: str, mode: str) -> "io.BytesIO":
        code, Pack.code = Pack.code, b""
        return io.BytesIO(code if path == "/m.mpy" else _read(crc32(path.encode())))


def fetch(key: int, loaded: dict[int, object]) -> None:
    """Run a linked member as a new module, and put that in `loaded` and not in sys.modules.

    Its code is followed by the keys of all that it imports, and their length in a byte. They are
    run first, one after the other: a Pico's stack holds few imports within imports.
    """
    code = _read(key)
    keys = [_number(code[start : start + 3]) for start in range(-1 - code[-1], -1, 3)]
    for each in keys + [key]:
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
