"""Starts the controller. After Ctrl-C, `controller.run()` carries on where it was."""

import io
import sys
from binascii import crc32

import vfs

PACK = "/tribrach.pack"


def number(data: bytes) -> int:
    return int.from_bytes(data, "big")


class Pack:
    """The compiled firmware, in one file, as a read-only file system to import from.

    The file holds the length of the keys in 2 bytes, the keys, the offset of each key's member, and
    the members. Keys and offsets take 3 bytes; a key is the low part of a name's CRC-32. A member
    is its length in 2 bytes, its CRC-32 in 4, and its code. All numbers are big-endian.

    MicroPython keeps each path that it imports from for ever. So only what is imported by name has
    a path of its own, and /m.mpy stands for the member whose key is in `key`.
    """

    key = 0

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def find(self, path: str, file: "io.BufferedReader") -> int:
        key = self.key if path == "/m.mpy" else crc32(path.encode()) & 0xFFFFFF
        size = number(file.read(2))
        index = file.read(2 * size)
        start = index.find(key.to_bytes(3, "big"), 0, size)
        if start < 0:
            raise OSError(2)
        return number(index[size + start : size + start + 3])

    def stat(self, path: str) -> "tuple[int, ...]":
        if path != "/m.mpy":
            if path.endswith(".py") or not path.startswith("/tribrach"):
                raise OSError(2)
            with open(PACK, "rb") as file:
                self.find(path, file)
        return (0x8000 if path.endswith(".mpy") else 0x4000,) + (0,) * 9

    def open(self, path: str, mode: str) -> "io.BytesIO":
        with open(PACK, "rb") as file:
            file.seek(self.find(path, file))
            head = file.read(6)
            code = file.read(number(head[:2]))
        if crc32(code) != number(head[2:]):
            raise OSError("%s is damaged: install again" % PACK)
        return io.BytesIO(code)


def fetch(key: int) -> object:
    """Run a member as a new module, which sys.modules does not keep."""
    Pack.key = key
    sys.modules.pop("m", None)  # the member that is asking
    module = __import__("m")
    sys.modules.pop("m", None)
    return module


def mount() -> None:
    vfs.mount(Pack(), "/pack")
    sys.path.insert(0, "/pack")


if __name__ == "__main__":
    mount()
    controller = __import__("tribrach.boot").boot.start()
    controller.run()
