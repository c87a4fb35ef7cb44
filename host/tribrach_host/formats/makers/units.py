"""A field file's numbers as integers, in the units that the file or else the user names."""

from collections.abc import Callable
from typing import NoReturn

from tribrach.core import FULL, QUARTER, M, SurveyError
from tribrach.core.units import MAX_REACH, parse_angle, parse_length
from tribrach_host.formats.makers.fieldfile import Hints

At = tuple[int | None, int | None, int | None]  # east, north, height
NOWHERE: At = None, None, None

_MAX_POLE = 1000 * M


class Units:
    """Each method gives None for a blank, and raises SurveyError for what cannot be right."""

    def __init__(
        self, hints: Hints, refuse: Callable[[str], NoReturn], note: Callable[[str], None]
    ) -> None:
        self._hints, self._refuse, self._note = hints, refuse, note
        self.lengths: str | None = None
        self.angles: str | None = None
        self.east_first: bool | None = None
        self.from_horizon = False

    def length(self, text: str) -> int | None:
        if not text.strip():
            return None
        unit, given = self.lengths, self._hints.unit
        if not (unit or given):
            self._note("The file names no length unit, and is read in metres. If not, give --unit.")
        if unit and given and (unit == "m") != (given == "m"):
            self._note(f"--unit {given} is not used for this file, which names its own: {unit}.")
        if unit == "ft":
            unit = given if given in ("ft", "usft") else self._hints.foot
        return parse_length(text, unit or given or "m")

    def distance(self, text: str) -> int | None:
        """Zero stands for none."""
        value = self.length(text)
        if value and not 0 < value <= MAX_REACH:
            raise SurveyError(f"{text.strip()} is not a distance that can be measured")
        return value or None

    def height(self, text: str) -> int | None:
        """Of an instrument or a target."""
        value = self.length(text)
        if value and abs(value) >= _MAX_POLE:
            raise SurveyError(f"{text.strip()} is not an instrument or target height")
        return value

    def _angle(self, text: str) -> int:
        given = self._hints.angle_unit
        unit = self.angles or given
        if given and given != unit:
            self._note(f"--angle-unit {given} is not used: the file names its own, {unit}.")
        if not unit:
            self._refuse(
                f"the file does not name the unit of the angle {text.strip()[:20]};"
                " give --angle-unit gon, dms (DDD.MMSS), deg (decimal) or mil"
            )
        value = parse_angle(text.strip(), unit)
        if abs(value) > FULL:
            raise SurveyError(f"{text.strip()} is more than a full circle in {unit}")
        return value

    def direction(self, text: str) -> int | None:
        if not text.strip():
            return None
        if (value := self._angle(text)) < 0:
            raise SurveyError(f"the angle {text.strip()} is negative")
        return value % FULL

    def elevation(self, text: str) -> int | None:
        """An angle above the horizon, as a zenith angle."""
        return (QUARTER - self._angle(text)) % FULL if text.strip() else None

    def zenith(self, text: str) -> int | None:
        return self.elevation(text) if self.from_horizon else self.direction(text)

    def ordered(self, first: int | None, second: int | None) -> tuple[int | None, int | None]:
        """(east, north) of two values in the file's order."""
        if (first is None) != (second is None):
            raise SurveyError("it has only one of easting and northing")
        if self.east_first is None and first != second:
            columns = (self._hints.columns or "").upper()
            if "E" not in columns or "N" not in columns:
                self._refuse(
                    "the file does not say which coordinate is east; give --columns PENZ"
                    " if the first is east, or --columns PNEZ if it is north"
                )
            self.east_first = columns.index("E") < columns.index("N")
        return (first, second) if self.east_first else (second, first)

    def position(self, first: str, second: str, height: str) -> At:
        at = self.ordered(self.length(first), self.length(second))
        h = self.length(height)
        # Collectors mark an unknown height with a value such as -99999.
        return *at, None if h and (h <= -9999 * M or h > MAX_REACH * 4) else h
