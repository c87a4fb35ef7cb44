"""What a serial port makes of bytes that were sent with another baud rate or framing."""

Setting = tuple[int, str]  # such as (1200, "7E1")


def _parity(bits: list[int], kind: str) -> list[int]:
    return [] if kind == "N" else [(sum(bits) + (kind == "O")) % 2]


def carry(data: bytes, sender: Setting, receiver: Setting, mark: bytes = b"\0") -> bytes:
    """`mark` comes before each byte with a parity or framing error."""
    if sender == receiver or not data:
        return data
    (baud, framing), levels = sender, []
    for byte in data:
        bits = [byte >> place & 1 for place in range(int(framing[0]))]
        levels += [0, *bits, *_parity(bits, framing[1]), *[1] * int(framing[2])]
    step, framing = baud / receiver[0], receiver[1]  # the receiver's bit, in the sender's
    size = int(framing[0])
    count = 2 + size + (framing[1] != "N")
    received, ready = b"", 0.0
    for start, level in enumerate(levels):
        if level or start < ready or (start and not levels[start - 1]):
            continue
        times = [int(start + (place + 0.5) * step) for place in range(count)]
        first, *bits, stop = (levels[time] if time < len(levels) else 1 for time in times)
        if first:  # too short for a start bit
            continue
        ready = start + (count - 0.5) * step
        sound = stop and bits[size:] == _parity(bits[:size], framing[1])
        byte = sum(bit << place for place, bit in enumerate(bits[:size]))
        received += (b"" if sound else mark) + bytes([byte])
    return received
