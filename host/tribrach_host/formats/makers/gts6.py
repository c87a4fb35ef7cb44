"""Topcon GTS-6: one stream of items that each start with `_`, perhaps cut into blocks."""

import re
from bisect import bisect_right
from functools import reduce
from itertools import accumulate
from operator import xor

from tribrach.core import SurveyError
from tribrach_host.formats.makers.notebook import Notebook

# In the stream: blocks are missing; a damaged block. No decoded text holds a lone surrogate.
_GAP, _BAD = "\ud800", "\ud801"
_BLOCK = 128
_ITEM = re.compile(f"_(?=['()+*, ])|(?={_GAP})")
_SLOPE = re.compile(r"[?(Q]\+(\d{8,9})([mf])(\d{7,8})([-+]\d{7,8})([dg])\+(\d{8,9})(.).*")
_ANGLES = re.compile(r"<(\d{7,8})([-+]\d{7,8})[-+*][\d*]*([dg])")


def _check(text: str) -> str:
    return f"{reduce(xor, text.encode('latin-1', 'replace'), 0):03d}"


def _pieces(book: Notebook) -> list[tuple[int, str]]:
    """(line, its part of the stream), without the frames of the blocks."""
    framed = any(
        "\x03" in text or (len(text) == _BLOCK + 4 and _check(text[:-3]) == text[-3:])
        for text in book.lines
    )
    pieces, before, counter = [], "", None
    for line, (text, raw) in enumerate(zip(book.lines, book.raw, strict=False), 1):
        book.line = line
        if not framed:
            pieces.append((book.line, text.strip("\x02\x04\x1a")))
            continue
        for block, sent in zip(text.split("\x03"), raw.split(b"\x03"), strict=False):
            block, sent = block.rpartition("\x02")[2], sent.rpartition(b"\x02")[2]
            if not block.strip(" \x00\x04\x1a") or block == before:  # or it was sent again
                continue
            body, number, before = block[:-4], block[-4:-3], block
            if number.isdecimal() and _check(sent[:-3].decode("latin-1")) == block[-3:]:
                if counter is not None and int(number) != (counter + 1) % 10:
                    book.damage("a block of the download is missing before this one")
                    body = _GAP + body
                counter = int(number)
            else:
                book.damage("the block's checksum does not fit")
                hidden = len(sent) != _BLOCK + 4 or re.search("_['()]", body)
                body = _BAD + (_GAP if hidden else "") + "_+" + _BAD
                counter = None if counter is None else (counter + 1) % 10
            pieces.append((book.line, body))
    return pieces


def _decimal(digits: str, whole: int) -> str:
    return f"{digits[:whole]}.{digits[whole:]}"


class _Reader:
    """A shot is complete once the next begins: its code and target height come after it."""

    def __init__(self, book: Notebook) -> None:
        self.book = book
        self.items: dict[str, str] = {}
        self.line = 0

    def measurement(self, text: str) -> tuple[int | None, int | None, int | None, int | None]:
        """(hz, zenith, slope, distance)"""
        units, body = self.book.units, text[:-3]
        if _check(body) != text[-3:]:
            raise SurveyError("its checksum does not fit")
        slope = level = tilt = ""
        if found := _SLOPE.fullmatch(body):
            slope, unit, v, h, angles, level, tilt = found.groups()
            slope, level = _decimal(slope, 5), _decimal(level, 5)
            units.lengths = "m" if unit == "m" else "ft"
        elif found := _ANGLES.fullmatch(body):
            v, h, angles = found.groups()
        else:
            raise SurveyError("only slope distances and angles are read, in degrees or gon")
        if tilt == "?":
            self.book.note("The compensator was out of range for this shot.")
        units.angles = "dms" if angles == "d" else "gon"
        hz, zenith = units.direction(_decimal(h, 4)), units.zenith(_decimal(v, 3))
        return hz, zenith, units.distance(slope), units.distance(level)

    def flush(self) -> None:
        book, items, self.items = self.book, self.items, {}
        station = bool(items.keys() & set("'()"))
        if _BAD in "".join(items.values()):  # reported with its block
            if station:
                book.line = self.line
                book.lose_station()
            return
        with book.trying(self.line, book.lose_station if station else None):
            if station:
                if "'" not in items:
                    raise SurveyError("the station has no id record")
                book.station(items["'"], code=items.get("(", ""))
                book.hi = book.units.height(items.get(")", ""))
            elif items:
                self.shot(items)

    def shot(self, items: dict[str, str]) -> None:
        book, id = self.book, items.get("+", "").strip()
        try:
            if " " not in items or "+" not in items:
                raise SurveyError("its id or its measurement is missing")
            values = self.measurement(items[" "].strip())
            book.ht = book.units.height(items.get(",", ""))
            book.shot(id, *values, items.get("*", ""))
        except SurveyError as error:
            raise SurveyError(f"point {id[:32]!r}: {error}") from error

    def take(self, line: int, item: str) -> None:
        key = item[:1]
        other_kind = self.items and (key in "'()") != bool(self.items.keys() & set("'()"))
        if key in "'+" + _GAP or key in self.items or other_kind or not self.items:
            self.flush()
            self.line = line
        if key == _GAP:
            self.book.line = line
            self.book.lose_station()
            self.items = {"+": _BAD}
        else:
            self.items[key] = item[1:]


def read(book: Notebook) -> None:
    pieces = _pieces(book)
    stream = "".join(text for _, text in pieces).replace(_GAP, _BAD + _GAP)
    starts = list(accumulate((len(text) + text.count(_GAP) for _, text in pieces), initial=0))
    # Heights come before the first measurement, which names their unit.
    if first := re.search(r"_ [?(Q]\+\d{8,9}([mf])", stream):
        book.units.lengths = "m" if first[1] == "m" else "ft"
    reader, marks = _Reader(book), list(_ITEM.finditer(stream))
    if cut := re.search(r"_,-?\d*\.?\d{0,2}\Z", stream):
        book.line = pieces[-1][0]
        book.note("The file ends within a target height, so its last shot has none.")
        stream = stream[: cut.start() + 2]
    for mark, following in zip(marks, [*marks[1:], None], strict=False):
        item = stream[mark.end() : following.start() if following else None]
        item = item if following else item.rstrip().removesuffix("_")
        if item.strip():
            reader.take(pieces[bisect_right(starts, mark.start()) - 1][0], item)
    reader.flush()
