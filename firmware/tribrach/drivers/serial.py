"""What the serial ports of all chips share."""


def frame(framing: str) -> tuple[int, int | None, int]:
    """machine.UART's (bits, parity, stop) for "8N1", "7E1" and so on."""
    return int(framing[0]), {"N": None, "E": 0, "O": 1}[framing[1]], int(framing[2])


def spoil(data: bytes) -> bytes:
    """Put a NUL into every line that these bytes touch: one of them is bad, and none says which.

    A lone CR or LF may itself be the bad byte, so it spoils the line after it too.
    """
    data = data.replace(b"\r", b"\r\0").replace(b"\n", b"\n\0").replace(b"\r\0\n", b"\r\n")
    return b"\0" + (data[:-1] if data.endswith(b"\r\n\0") else data)


def has_room(waiting: int, size: int, baud: int) -> bool:
    """Whether the buffer can take what arrives in a 400 ms erase, or is as good as empty."""
    return waiting < max(size - baud // 25, 64)
