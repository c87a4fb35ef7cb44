"""Line levelling, one staff reading at a time.

A reading on an inverted staff is negative, as a digital level records it. To adjust a line, keep
each point's height and `place`, and add `correction` once the line is closed.
"""

from math import sqrt

from tribrach.core import M, SurveyError, divide


def allowed_misclosure(length: int, a: int, b: int) -> int:
    """a + b * sqrt(km) for a line of this length."""
    return a + round(b * sqrt(length / (1000 * M)))


class Line:
    """The running state of a level line, which starts on a known height."""

    def __init__(self, height: int) -> None:
        self.height = height  # of the last turning point
        self.collimation: int | None = None  # None while a backsight is due
        self.setups = 0
        self.sum_back = self.sum_fore = 0
        self.length = 0  # of all backsights and foresights
        self.balance = 0  # backsight distances less foresight distances
        self.has_distances = True  # False once one of those sights has none

    def _pace(self, distance: int | None, sign: int) -> None:
        if distance is not None and distance < 0:
            raise SurveyError("a sight's distance cannot be negative")
        if distance:
            self.length += distance
            self.balance += sign * distance
        else:
            self.has_distances = False

    def backsight(self, reading: int, distance: int | None = None) -> int:
        """Starts a set-up on the last turning point; gives the height of collimation."""
        if self.collimation is not None:
            raise SurveyError("this set-up needs its foresight first")
        self._pace(distance, 1)
        self.setups += 1
        self.sum_back += reading
        self.collimation = self.height + reading
        return self.collimation

    def intermediate(self, reading: int) -> int:
        """The height of a point beside the line. The misclosure does not check it."""
        if self.collimation is None:
            raise SurveyError("this set-up needs its backsight first")
        return self.collimation - reading

    def foresight(self, reading: int, distance: int | None = None) -> int:
        """Ends the set-up; gives the height of the new turning point."""
        height = self.intermediate(reading)
        self._pace(distance, -1)
        self.sum_fore += reading
        self.height, self.collimation = height, None
        return height

    def place(self) -> tuple[int, int]:
        """(length, set-ups) so far. An intermediate sight counts as far as its instrument."""
        return self.length, self.setups

    def misclosure(self, known: int) -> int:
        """The closing mark's known height less its levelled height."""
        if self.collimation is not None or not self.setups:
            raise SurveyError("a line closes on a foresight")
        return known - self.height

    def allowed(self, a: int, b: int) -> int:
        """The limit of the misclosure. Without distances, give allowed_misclosure a length."""
        if not self.has_distances:
            raise SurveyError("the limit needs the length of the line")
        return allowed_misclosure(self.length, a, b)

    def correction(self, known: int, place: tuple[int, int]) -> int:
        """A point's share of the misclosure: by distance, or by set-ups if one is missing."""
        misclosure = self.misclosure(known)
        which = 0 if self.has_distances else 1
        return divide(misclosure * place[which], self.place()[which])
