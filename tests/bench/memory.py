"""Reads the heap and the stack from the emulated Pico's RAM, which the firmware cannot notice."""

import numpy as np

_RAM, _STACK, _END = 0x20000000, 0x20040000, 0x20042000
_BLOCK = 16
_FREE, _TAIL = 0, 2  # in the collector's table, which has two bits for each block


def _area(words):
    """MicroPython's record of its heap: (table, its length, finalisers, first block, end)."""
    table, length, _, first, end = (words[i : len(words) - 4 + i] for i in range(5))
    fits = (table >= _RAM) & (table < first) & (end <= _END) & (end - first == length * 4 * _BLOCK)
    at = int(np.flatnonzero(fits & (length > 1000))[0])
    return [int(word) for word in words[at : at + 5]]


def collected(mcu):
    """(bytes kept, bytes in the largest free piece) if there were a collection at this instant.

    As for the collector, any word that points at a block holds it. The roots are the registers,
    the stack in use, and all the static RAM.
    """
    ram = bytes(mcu.sram)
    words = np.frombuffer(ram, "<u4").astype(np.int64)
    table, length, _, first, end = _area(words)
    packed = np.frombuffer(ram, np.uint8, length, table - _RAM)
    kinds = (packed[:, None] >> np.array([0, 2, 4, 6]) & 3).ravel()
    is_head = (kinds != _FREE) & (kinds != _TAIL)
    owner = np.where(kinds == _FREE, -1, np.cumsum(is_head) - 1)
    blocks = words[(first - _RAM) // 4 : (end - _RAM) // 4].reshape(-1, _BLOCK // 4)
    stack = words[(int(mcu.core.sp) - _RAM) // 4 :]
    found = np.concatenate([words[: (table - _RAM) // 4], stack, list(mcu.core.registers)])
    kept = np.zeros(len(kinds) + 1, bool)  # by owner; the last stands for a free block
    while len(found):
        found = found[(found >= first) & (found < end) & (found % _BLOCK == first % _BLOCK)]
        heads = (found - first) // _BLOCK
        new = np.zeros_like(kept)
        new[owner[heads[is_head[heads]]]] = True
        new &= ~kept
        kept |= new
        found = blocks[new[owner]].ravel()
    used = np.flatnonzero(kept[owner])
    gaps = np.diff(used, prepend=-1, append=len(kinds)) - 1
    return len(used) * _BLOCK, int(gaps.max()) * _BLOCK


def stack(mcu):
    """The most bytes that have been in use since power-on, when all were zero."""
    return len(bytes(mcu.sram[_STACK - _RAM + 8 : _END - _RAM]).lstrip(b"\0"))
