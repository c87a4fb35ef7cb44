"""The few file operations that MicroPython and CPython spell differently."""

import os
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO


def size(path: str) -> int:
    """Length of a file, or -1 if there is none."""
    try:
        return os.stat(path)[6]
    except OSError:
        return -1


def remove(path: str) -> None:
    """A file, or a folder with all that it holds, if it is there."""
    if size(path) < 0:
        return
    if os.stat(path)[0] & 0x4000:
        for name in os.listdir(path):
            remove(path + "/" + name)
        os.rmdir(path)
    else:
        os.remove(path)


def make_folder(path: str) -> None:
    if size(path) < 0:
        os.mkdir(path)


def sync(file: "IO[bytes]") -> None:
    """Return when the bytes are on the medium. On littlefs a flush is an atomic commit."""
    file.flush()
    if hasattr(os, "fsync"):
        os.fsync(file.fileno())


def save(path: str, text: str) -> None:
    """Write a small file that can be done without, with a checksum."""
    data = text.encode()
    with open(path, "wb") as file:
        file.write(b"%08x " % crc32(data))
        file.write(data)


def load(path: str) -> str | None:
    """What save wrote, or None if it is missing or damaged."""
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError:
        return None
    body = memoryview(data)[9:]
    return str(body, "utf-8") if data[:9] == b"%08x " % crc32(body) else None
