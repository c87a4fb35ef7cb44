"""Starts the controller. After Ctrl-C, `controller.run()` carries on where it was."""

import io
import json
import sys
from binascii import crc32

import vfs

PACK = "/tribrach.pack"


def number(data: bytes) -> int:
    return int.from_bytes(data, "big")


class Pack:
    """The compiled firmware, in one file, as a read-only file system to import from.

    The file holds the index's length, the index, and the members. An index entry is the CRC-32 of
    a path, and an offset in 3 bytes. A member is its length in 2 bytes, its CRC-32 and its code.
    Other numbers take 4 bytes, and all are big-endian.
    """

    def __init__(self) -> None:
        with open(PACK, "rb") as file:
            self.index = file.read(number(file.read(4)))

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def _find(self, path: str) -> int:
        at = self.index.find(crc32(path.encode()).to_bytes(4, "big"))
        if at < 0:
            raise OSError(2)
        return number(self.index[at + 4 : at + 7])

    def stat(self, path: str) -> "tuple[int, ...]":
        self._find(path)
        return (0x8000 if path.endswith(".mpy") else 0x4000, 0, 0, 0, 0, 0, 0, 0, 0, 0)

    def open(self, path: str, mode: str) -> "io.BytesIO":
        with open(PACK, "rb") as file:
            file.seek(4 + len(self.index) + self._find(path))
            head = file.read(6)
            code = file.read(number(head[:2]))
            if crc32(code) != number(head[2:]):
                raise OSError("%s is damaged: install again" % path)
        return io.BytesIO(code)


def mount() -> None:
    try:
        vfs.mount(Pack(), "/pack")
    except OSError:
        return  # no pack: the firmware is a plain folder
    sys.path.insert(0, "/pack")


if __name__ == "__main__":
    mount()
    from tribrach.drivers.board import Board

    with open("/board.json") as settings:
        board = Board(json.load(settings))
    del settings
    from tribrach.app import Controller

    controller = Controller(board)
    controller.run()
