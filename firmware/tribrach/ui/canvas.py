"""Turns a screen's rows into pixels, drawing only the rows that changed."""

from tribrach.ui import BIG, BIG_INVERSE, COLUMNS, INVERSE, TALL, TITLE
from tribrach.ui.font import EXTRA, GLYPHS

_INVERSE, _BIG_INVERSE, _TALL, _TITLE = ord(INVERSE), ord(BIG_INVERSE), ord(TALL), ord(TITLE)
_DOUBLED = bytes([sum([(n >> i & 1) * 3 << 2 * i for i in range(4)]) for n in range(16)])


def _number(columns: bytes) -> int:
    """A row as one integer, so that a single operation changes all its columns."""
    return int.from_bytes(columns, "little")


def _underlined(row: int) -> int:
    """The line leaves room for a descender, or a g would read as a q."""
    line = _number(b"\x80" * 128)
    low = row & line
    if low:
        low |= low >> 8 | low >> 16
        glyphs = (low | low >> 24) & _number(b"\x80\0\0\0\0\0" * COLUMNS)
        line ^= glyphs * 0x010101010101
    return row | line


def _columns(codes: bytes) -> bytes:
    font, blank = GLYPHS, GLYPHS[48:54]
    return b"".join(
        [
            blank if c == 32
            else font[c * 6 - 144 : c * 6 - 138] if c > 32
            else font[(c & 7) * 6 : (c & 7) * 6 + 6]
            for c in codes
        ]
    )  # fmt: skip


class Canvas:
    def __init__(self) -> None:
        self.frame = bytearray(1024)
        self._shown: list[str | None] = [None] * 8

    def draw(self, rows: list[str], picture: bytearray | None = None) -> int:
        """Returns a bit for each page that changed. An empty row shows its page of the picture."""
        page = changed = 0
        shown = self._shown
        for row in rows + [""] * 8:
            high = BIG <= row < TITLE and page < 7
            if picture and not row:
                shown[page], at = "\0", page << 7
                self.frame[at : at + 128] = picture[at : at + 128]
                changed |= 1 << page
            elif shown[page] != row or (high and shown[page + 1] is not None):
                shown[page] = row
                self._paint(page << 7, row, high)
                changed |= (3 if high else 1) << page
                if high:
                    shown[page + 1] = None
            page += 2 if high else 1
            if page > 7:
                break
        return changed

    def _paint(self, at: int, row: str, high: bool) -> None:
        codes, style = row.encode(), 0
        if len(codes) != len(row):
            codes = bytes([ord(c) if c < "\x7f" else 128 + EXTRA.find(c) for c in row])
        if codes and codes[0] <= _TITLE:
            style, codes = codes[0], codes[1:]
        wide = high and style != _TALL
        data, paper = _columns(codes[: 10 if wide else COLUMNS]), b"\0"
        if style == _TITLE:
            data = _underlined(_number(data)).to_bytes(128, "little")
        elif style in (_INVERSE, _BIG_INVERSE):
            paper = b"\xff"
            data = (_number(data) ^ _number(paper * len(data))).to_bytes(len(data), "little")
        if not high:
            self.frame[at : at + 128] = data + paper * (128 - len(data))
            return
        self.frame[at : at + 256] = paper * 256
        self._enlarge(at, data, paper[0], 2 if wide else 1)

    def _enlarge(self, at: int, data: bytes, paper: int, width: int) -> None:
        frame, doubled, wide = self.frame, _DOUBLED, width > 1
        for column in data:
            if column != paper:
                if wide:
                    frame[at] = frame[at + 1] = doubled[column & 15]
                    frame[at + 128] = frame[at + 129] = doubled[column >> 4]
                else:
                    frame[at] = doubled[column & 15]
                    frame[at + 128] = doubled[column >> 4]
            at += width
