"""What a digital level records, in the order and layout of a Leica DNA."""

from tribrach.core import M
from tribrach.instruments import gsi_words

ORDERS = {1: [(331, 332)], 2: [(331, 332, 336, 335)], 3: [(331, 332), (332, 331)]}
ORDERS[4] = [*ORDERS[2], (332, 331, 335, 336)]


def record(id, words, wide=False, unit=8):
    """words has metres by word index."""
    values = [gsi_words.value_word(i, round(v * M), unit, wide, ".0") for i, v in words.items()]
    return gsi_words.line([gsi_words.text_word(11, id, wide, 1), *values]) + b"\r\n"


def level_line(start, height, setups, method=1, wide=False, unit=8):
    """The records of a line. A setup is (back, fore, id of the foresight, distance)."""
    code = gsi_words.text_word(41, f"?{method:.>7}", wide, 1)
    lines = [gsi_words.line([code]) + b"\r\n", record(start, {83: height}, wide, unit)]
    run = 0
    for n, (back, fore, id, distance) in enumerate(setups):
        for word in ORDERS[method][n % len(ORDERS[method])]:
            at, reading = (start, back) if word in (331, 335) else (id, fore)
            lines.append(record(at, {32: distance, word: reading}, wide, unit))
        start, height, run = id, height + back - fore, run + 2 * distance
        lines.append(record(id, {573: 0, 574: run, 83: height}, wide, unit))
    return lines
