"""Turns a screen's rows into pixels, drawing only the rows that changed."""

from tribrach.ui import BIG, BIG_INVERSE, COLUMNS, INVERSE, TALL, TITLE
from tribrach.ui.font import EXTRA, GLYPHS

_INVERTED = bytes([column ^ 0xFF for column in GLYPHS])
_DOUBLED = bytes([sum([(n >> i & 1) * 3 << 2 * i for i in range(4)]) for n in range(16)])


def _columns(text: str, font: bytes) -> bytes:
    data = text.encode()
    if len(data) != len(text):
        data = bytes([ord(c) if c < "\x7f" else 128 + EXTRA.find(c) for c in text])
    return b"".join(
        [
            font[c * 6 - 144 : c * 6 - 138] if c > 31 else font[(c & 7) * 6 : (c & 7) * 6 + 6]
            for c in data
        ]
    )


def _underlined(glyph: bytes) -> bytes:
    """The line leaves room for a descender, or a g would read as a q."""
    return glyph if max(glyph) > 127 else bytes([column | 0x80 for column in glyph])


class Canvas:
    def __init__(self) -> None:
        self.frame = bytearray(1024)
        self._shown: list[str | None] = [None] * 8

    def draw(self, rows: list[str]) -> int:
        """Returns a bit for each page that changed."""
        page = changed = 0
        shown = self._shown
        for row in rows + [""] * 8:
            style = row[:1] if row[:1] <= TITLE else ""
            high = style in (BIG, BIG_INVERSE, TALL) and page < 7
            if shown[page] != row or (high and shown[page + 1] is not None):
                shown[page] = row
                self._paint(page << 7, style, row[len(style) :], high)
                changed |= (3 if high else 1) << page
                if high:
                    shown[page + 1] = None
            page += 2 if high else 1
            if page > 7:
                break
        return changed

    def _paint(self, at: int, style: str, text: str, high: bool) -> None:
        frame = self.frame
        inverse = style in (INVERSE, BIG_INVERSE)
        wide = high and style != TALL
        data = _columns(text[: 10 if wide else COLUMNS], _INVERTED if inverse else GLYPHS)
        data += (b"\xff" if inverse else b"\0") * ((64 if wide else 128) - len(data))
        if style == TITLE:
            data = b"".join([_underlined(data[i : i + 6]) for i in range(0, 128, 6)])
        if not high:
            frame[at : at + 128] = data
            return
        doubled, last, top, bottom = _DOUBLED, -1, 0, 0
        for column in data:
            if column != last:
                last, top, bottom = column, doubled[column & 15], doubled[column >> 4]
            frame[at] = top
            frame[at + 128] = bottom
            at += 1
            if wide:
                frame[at] = top
                frame[at + 128] = bottom
                at += 1
