"""Starts the controller. After Ctrl-C, `controller.run()` carries on where it was."""

import io
import json
import sys
from binascii import crc32

import vfs

PACK = "/tribrach.pack"


class Pack:
    """The compiled firmware, in one file, as a read-only file system to import from.

    The file holds the index's length in 4 digits, the index, and the members, each followed by its
    CRC-32. An index line is a module's path, then its offset and its size in 5 hex digits each.
    """

    def __init__(self) -> None:
        with open(PACK, "rb") as file:
            self.index = file.read(int(file.read(4)))

    def mount(self, readonly: bool, mkfs: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def _find(self, path: str) -> int:
        # A member is listed without "/tribrach" and ".mpy"; a folder by its members.
        key = "\n" + (path[9:-4] + " " if path.endswith(".mpy") else path[9:] + "/")
        at = self.index.find(key.encode()) if path.startswith("/tribrach") else -1
        if at < 0:
            raise OSError(2)
        return at + len(key)

    def stat(self, path: str) -> "tuple[int, ...]":
        self._find(path)
        return (0x8000 if path.endswith(".mpy") else 0x4000, 0, 0, 0, 0, 0, 0, 0, 0, 0)

    def open(self, path: str, mode: str) -> "io.BytesIO":
        at = self._find(path)
        with open(PACK, "rb") as file:
            file.seek(4 + len(self.index) + int(self.index[at : at + 5], 16))
            code = file.read(int(self.index[at + 5 : at + 10], 16))
            if crc32(code) != int.from_bytes(file.read(4), "big"):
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
