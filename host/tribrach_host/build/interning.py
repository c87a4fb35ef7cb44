"""Has the device keep a unit's strings in its table of names.

A string there takes 7 bytes more than its text, and on the heap about 29. The table never shrinks,
so this pays only for the units that stay. The format is that of MicroPython's "MicroPython .mpy
files", version 6: the loader reuses a name for any string constant that equals it.
"""

import ast
from collections.abc import Iterable

from tribrach_host.build.scopes import walk

_HEADER = 4
_LONGEST = 255


def _read(code: bytes, at: int) -> tuple[int, int]:
    """A number in groups of 7 bits, and where it ends."""
    value = 0
    while True:
        value, at = value << 7 | code[at] & 0x7F, at + 1
        if code[at - 1] < 0x80:
            return value, at


def _write(value: int, more: int = 0) -> bytes:
    return (_write(value >> 7, 0x80) if value > 0x7F else b"") + bytes([value & 0x7F | more])


def intern_strings(code: bytes, source: str, others: Iterable[str]) -> bytes:
    """code is the .mpy of the source, and others are strings that it will always hold.

    Names are added after the last, so that none changes its index.
    """
    if code[:2] != b"M\x06" or code[2] >> 2:
        raise ValueError("mpy-cross has written a format that the build does not know")
    count, objects = _read(code, _HEADER)
    at = _read(code, objects)[1]
    names = set()
    for _ in range(count):
        size, at = _read(code, at)
        if not size & 1:  # an odd number stands for a name that every MicroPython has
            names.add(code[at : at + size // 2])
            at += size // 2 + 1
    values = [node.value for node in walk(ast.parse(source)) if isinstance(node, ast.Constant)]
    texts = {value.encode() for value in values if isinstance(value, str)}
    texts = {text for text in texts if len(text) <= _LONGEST and text + b"\0" in code[at:]}
    added = sorted(texts.union(map(str.encode, others)) - names)
    table = b"".join(_write(2 * len(text)) + text + b"\0" for text in added)
    return code[:_HEADER] + _write(count + len(added)) + code[objects:at] + table + code[at:]
