"""Screens and widgets. Computes nothing.

A screen's view is a list of strings, one a row of 21 characters. A row may start with a style; a
BIG row (10 characters) or a TALL one takes the height of two.

MicroPython looks every new str up among all the names it knows, which takes a Pico 0.2 ms. What
runs on every key therefore makes few of them: one % in place of several +, or bytes.
"""

COLUMNS = 21
INVERSE, BIG, BIG_INVERSE, TALL, TITLE = "\x01\x02\x03\x04\x05"
UP, DOWN, LEFT, RIGHT, TICK, CROSS, BANG, CURSOR = "\x10\x11\x12\x13\x14\x15\x16\x17"
MARKS = TICK + BANG + CROSS  # by level
_STANDINGS = TICK + "?" + BANG + BANG


def mark(level: int, standing: int) -> str:
    """Only a result that is checked, and has drawn no warning, gets the tick."""
    return MARKS[level] if level else _STANDINGS[standing]


def fit(text: str, width: int = COLUMNS) -> str:
    """Text that is too long keeps its end, where ids differ, and shows that it was cut."""
    return text if len(text) <= width else "<" + text[len(text) - width + 1 :]


def spread(left: str, right: str, width: int = COLUMNS) -> str:
    """A label and its value at the right edge. The label gives way, never a digit."""
    room = width - len(right)
    if room < 0:
        return fit(right, width)
    most = room - 1 if right and room else room
    if len(left) > most:
        left = left[:most]
    return "%s%*s%s" % (left, room - len(left), "", right)


def headline(text: str) -> str:
    """Two rows high, and as wide as the text allows."""
    return BIG + text if len(text) <= 10 else TALL + fit(text)


def wrap(text: str) -> list[str]:
    """Rows that break at blanks, and within a word only if it is longer than a row."""
    rows, start = [], 0
    text = b" ".join(text.encode().split()).decode()
    while len(text) - start > COLUMNS:
        blank = text.rfind(" ", start, start + COLUMNS + 1)
        end = blank if blank > 0 else start + COLUMNS
        rows.append(text[start:end])
        start = end + (blank > 0)
    return rows + [text[start:] if start else text]


def padded(rows: list[str], count: int) -> list[str]:
    return (rows + [""] * count)[:count]
