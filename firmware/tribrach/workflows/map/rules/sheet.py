"""A window on the grid as the display's pixels, with north up."""

from math import atan2, tan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    At = Sequence[Any]  # east and north first

WIDTH, HEIGHT = 128, 64
TOP = 8  # the rows above are the title's
MIDDLE_X, MIDDLE_Y = 64, 34


def angle_at(corner: "At", a: "At", b: "At") -> float:
    """Radians from a to b, anticlockwise."""
    ax, ay, bx, by = a[0] - corner[0], a[1] - corner[1], b[0] - corner[0], b[1] - corner[1]
    return atan2(ax * by - ay * bx, ax * bx + ay * by)


class Sheet:
    """(e, n) is in the middle, and `pixel` is the length of one. `bits` is a display's frame."""

    def __init__(self, e: int, n: int, pixel: int, bits: bytearray | None = None) -> None:
        self.e, self.n, self.pixel = e, n, pixel
        self.bits = bytearray(bits or WIDTH * HEIGHT // 8)
        self._left = e - MIDDLE_X * pixel - pixel // 2
        self._top = n + MIDDLE_Y * pixel + pixel // 2

    def place(self, at: "At") -> tuple[int, int]:
        return (at[0] - self._left) // self.pixel, (self._top - at[1]) // self.pixel

    def shows(self, box: "Sequence[int]") -> bool:
        """Whether any of (west, south, east, north) is in the window."""
        (left, bottom), (right, top) = self.place(box), self.place(box[2:])
        return left < WIDTH and right >= 0 and top < HEIGHT and bottom >= TOP

    def moved(self, right: int, up: int) -> "Sheet":
        """By so many pixels, with what is drawn so far. `up` is a multiple of 8."""
        sheet = Sheet(self.e + right * self.pixel, self.n + up * self.pixel, self.pixel)
        count = WIDTH - abs(right)
        for row in range(0, len(self.bits), WIDTH):
            old, new = row - up // 8 * WIDTH + max(right, 0), row + max(-right, 0)
            if 0 <= old < len(self.bits):
                sheet.bits[new : new + count] = self.bits[old : old + count]
        return sheet

    def stamp(self, x: int, y: int, symbol: bytes) -> bool:
        """A symbol is its columns, with bit 3 at y. False if that place is out of the window."""
        if not (0 <= x < WIDTH and TOP <= y < HEIGHT):
            return False
        bits, row, shift = self.bits, (y - 3 >> 3) * WIDTH, y - 3 & 7
        x -= len(symbol) >> 1
        for column in symbol:
            if 0 <= x < WIDTH:
                bits[row + x] |= column << shift & 255
                if row + WIDTH < len(bits):
                    bits[row + WIDTH + x] |= column << shift >> 8
            x += 1
        return True

    def line(self, a: "At", b: "At") -> None:
        (u, v), (to_u, to_v) = self.place(a), self.place(b)
        steep = abs(to_v - v) > abs(to_u - u)
        if steep:
            u, v, to_u, to_v = v, u, to_v, to_u
        run = to_u - u or 1
        for along in range(max(min(u, to_u), 0), min(max(u, to_u) + 1, WIDTH)):
            across = v + (2 * (along - u) * (to_v - v) + run) // (2 * run)
            x, y = (across, along) if steep else (along, across)
            if 0 <= x < WIDTH and 0 <= y < HEIGHT:
                self.bits[(y >> 3) * WIDTH + x] |= 1 << (y & 7)

    def arc(self, a: "At", b: "At", angle: float) -> None:
        """`angle` is what its chord subtends on the rest of the circle; 0 for a straight line."""
        pieces = [(a, b, angle)]
        while pieces:
            a, b, angle = pieces.pop()
            east, north, rise = b[0] - a[0], b[1] - a[1], tan(angle / 2) / 2
            if abs(angle) < 0.1 or (abs(east) + abs(north)) * abs(rise) < self.pixel / 2:
                self.line(a, b)
            else:
                middle = a[0] + east // 2 + int(north * rise), a[1] + north // 2 - int(east * rise)
                pieces += [(a, middle, angle / 2), (middle, b, angle / 2)]
