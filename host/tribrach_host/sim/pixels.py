"""A frame buffer as terminal text, as a picture, and read back as the characters that it shows."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import IO

from tribrach.ui import BIG, BIG_INVERSE, INVERSE, TALL, TITLE
from tribrach.ui.canvas import Canvas
from tribrach.ui.font import EXTRA

Frame = bytes | bytearray
SYMBOLS = dict(zip("\x10\x11\x12\x13\x14\x15\x16\x17\x7f", "↑↓←→✓✗‼▁▒", strict=True))


def pixel(frame: Frame, x: int, y: int) -> int:
    return frame[(y >> 3) * 128 + x] >> (y & 7) & 1


def blocks(frame: Frame) -> list[str]:
    """128 columns by 32 rows of half blocks."""
    return [
        "".join(" ▀▄█"[pixel(frame, x, y) + 2 * pixel(frame, x, y + 1)] for x in range(128))
        for y in range(0, 64, 2)
    ]


def braille(frame: Frame) -> list[str]:
    """64 columns by 16 rows of Braille dots, for a small terminal."""
    dots = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))

    def cell(x: int, y: int) -> str:
        return chr(0x2800 + sum(pixel(frame, x + i, y + j) << k for k, (i, j) in enumerate(dots)))

    return ["".join(cell(x, y) for x in range(0, 128, 2)) for y in range(0, 64, 4)]


def boxed(rows: list[str]) -> list[str]:
    rule = "─" * len(rows[0])
    return [f"┌{rule}┐", *(f"│{row}│" for row in rows), f"└{rule}┘"]


def save_picture(
    frames: Sequence[Frame], path: Path | IO[bytes], columns: int = 3, zoom: int = 3
) -> None:
    """The frames side by side, as a PNG."""
    from PIL import Image

    columns, gap = min(columns, len(frames)), 4
    rows = -(-len(frames) // columns)
    sheet = Image.new("P", (columns * (132 + gap) + gap, rows * (68 + gap) + gap), 2)
    sheet.putpalette([12, 16, 24, 225, 240, 255, 150, 154, 160])
    for i, frame in enumerate(frames):
        left, top = gap + i % columns * (132 + gap), gap + i // columns * (68 + gap)
        sheet.paste(0, (left, top, left + 132, top + 68))
        data = bytes(pixel(frame, x, y) for y in range(64) for x in range(128))
        sheet.paste(Image.frombytes("P", (128, 64), data), (left + 2, top + 2))
    sheet.resize((sheet.width * zoom, sheet.height * zoom)).save(path, "PNG", optimize=True)


@cache
def _shapes(style: str) -> dict[bytes, str]:
    shapes = {}
    for character in [*SYMBOLS, *map(chr, range(32, 127)), *EXTRA]:
        canvas = Canvas()
        canvas.draw([style + character])
        shapes[_cell(canvas.frame, style, 0)] = SYMBOLS.get(character, character)
    return shapes


def _cell(frame: Frame, style: str, at: int) -> bytes:
    width = 12 if style in (BIG, BIG_INVERSE) else 6
    below = frame[at + 128 : at + 128 + width] if style in (BIG, BIG_INVERSE, TALL) else b""
    return bytes(frame[at : at + width] + below)


@lru_cache(maxsize=1024)
def _row(pages: bytes) -> tuple[str, int]:
    """The text at the top of two pages, and how many of them it takes."""
    for style in ("", INVERSE, TITLE, BIG, BIG_INVERSE, TALL):
        width, shapes = 12 if style in (BIG, BIG_INVERSE) else 6, _shapes(style)
        with suppress(KeyError):
            text = "".join(shapes[_cell(pages, style, x)] for x in range(0, 129 - width, width))
            return text.rstrip(), 2 if style in (BIG, BIG_INVERSE, TALL) else 1
    return "▒", 1


def read(frame: Frame) -> list[str]:
    """The text on the panel, from its pixels alone; a row that is two high comes once."""
    rows, at = [], 0
    while at < 1024:
        text, pages = _row(bytes(frame[at : at + 256]))
        rows.append(text)
        at += 128 * pages
    return rows
