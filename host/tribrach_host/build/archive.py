"""Writes the pack that main.py mounts; its function _find describes the format."""

import re
import zlib
from collections.abc import Mapping
from pathlib import PurePosixPath

# The rules of a total station's work load within a shot, and again and again in a replay.
_WITHIN_A_SHOT = re.compile(
    r"tribrach\.(core\.traverse$|workflows\.traverse\.rules(?!\.suspects)"
    r"|job\.(free_station|station|side_shots|notice|evidence|repeats|keyed|opening|records|marks)$)"
)


def key(name: str) -> int:
    """What the pack knows a member by."""
    return zlib.crc32(name.encode()) & 0xFFFFFF


def _stored(name: str, code: bytes) -> bytes:
    """Inflating costs a Pico 4.5 ms a KB. What loads once, or at a key, can afford that."""
    if "/" in name:
        return zlib.compress(code, 9, 12)
    if not _WITHIN_A_SHOT.match(name):
        needs = code[-1 - code[-1] :]
        return min(code, zlib.compress(code[: -len(needs)], 9, 10) + needs, key=len)
    return code


def pack(members: Mapping[str, bytes]) -> bytes:
    """A member is a file, such as "tribrach/boot.mpy", or a unit, such as "tribrach.job.station".

    One file, because littlefs spends 4 KiB on each, and a rename then upgrades all or nothing.
    """
    offsets: dict[str, int] = {}
    body = b""
    for name, code in sorted(members.items()):
        path = PurePosixPath("/", name)
        for each in (path, *path.parents[:-1]) if "/" in name else (name,):
            offsets[str(each)] = len(body)
        code = _stored(name, code)
        body += len(code).to_bytes(2, "big") + zlib.crc32(code).to_bytes(4, "big") + code
    keys = {name: key(name).to_bytes(3, "big") for name in offsets}
    # With the keys apart from the offsets, no change to the code can make one ambiguous.
    index = b"".join(keys.values())
    for place, name in enumerate(keys):
        if index.find(keys[name]) != 3 * place:
            raise ValueError(f"{name} hashes like another member: rename it")
    places = b"".join((2 + 2 * len(index) + at).to_bytes(3, "big") for at in offsets.values())
    return len(index).to_bytes(2, "big") + index + places + body
