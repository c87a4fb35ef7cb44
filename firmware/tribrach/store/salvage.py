"""What can be saved of a journal line whose checksum is wrong."""

from binascii import crc32

from tribrach.store.entry import DAMAGED, REPAIRED, decode

_NEARLY_NEWLINE = bytes([10 ^ (1 << bit) for bit in range(8)])
_MAX_REPAIR = 700


def _flip_back(line: bytes) -> list[str] | None:
    """The entry that is one bit away. CRC-32 tells single bits apart at far greater lengths."""
    trial = bytearray(line)
    body = memoryview(trial)[9:]
    try:
        wanted = int(line[:8], 16)
    except ValueError:
        wanted = -1
    for at in range(len(line) if wanted >= 0 and len(line) <= _MAX_REPAIR else min(len(line), 9)):
        for bit in range(8):
            trial[at] ^= 1 << bit
            if at < 9 or crc32(body) == wanted:
                fields = decode(bytes(trial))
                if fields:
                    return fields
            trial[at] ^= 1 << bit
    return None


def salvage(ref: int, line: bytes) -> list[tuple[int, list[str]]]:
    """(ref, fields) for the line: a notice, and the entries that are certain."""
    for at in range(10, len(line)):
        if line[at] in _NEARLY_NEWLINE:
            first, second = decode(line[:at]), decode(line[at + 1 :])
            if first and second:
                return [(ref, [REPAIRED]), (ref, first), (ref + at + 1, second)]
            if first and at == len(line) - 1:
                return [(ref, [REPAIRED]), (ref, first)]
    fields = _flip_back(line)
    return [(ref, [REPAIRED]), (ref, fields)] if fields else [(ref, [DAMAGED])]
