"""Screens and widgets. Computes nothing.

A screen's view is a list of strings, one a row of 21 characters. A row may start with a style; a
BIG row (10 characters) or a TALL one takes the height of two.
"""

COLUMNS = 21
INVERSE, BIG, BIG_INVERSE, TALL, TITLE = "\x01\x02\x03\x04\x05"
UP, DOWN, LEFT, RIGHT, TICK, CROSS, BANG, CURSOR = "\x10\x11\x12\x13\x14\x15\x16\x17"
MARKS = TICK + BANG + CROSS  # by level


def fit(text: str, width: int = COLUMNS) -> str:
    """Text that is too long keeps its end, where ids differ, and shows that it was cut."""
    return text if len(text) <= width else "<" + text[len(text) - width + 1 :]


def spread(left: str, right: str, width: int = COLUMNS) -> str:
    """A label and its value at the right edge. The label gives way, never a digit."""
    room = width - len(right)
    if room < 0:
        return fit(right, width)
    left = left[: max(room - 1, 0)] if right else left[:width]
    return left + " " * (room - len(left)) + right


def headline(text: str) -> str:
    """Two rows high, and as wide as the text allows."""
    return BIG + text if len(text) <= 10 else TALL + fit(text)


def wrap(text: str) -> list[str]:
    rows = [""]
    for word in text.split():
        if rows[-1] and len(rows[-1]) + len(word) >= COLUMNS:
            rows.append("")
        rows[-1] += " " + word if rows[-1] else word
        while len(rows[-1]) > COLUMNS:
            rows[-1:] = [rows[-1][:COLUMNS], rows[-1][COLUMNS:]]
    return rows


def padded(rows: list[str], count: int) -> list[str]:
    return (rows + [""] * count)[:count]
