"""Someone with a pole, who knows only what the controller's screen says."""

import math
import re

from tribrach_host.sim.pilot import Mark

_MOVE = re.compile(r"[←→↑↓](L|R|IN|OUT|FWD|BK|N|S|E|W|CUT|FIL) +([\d.]+)$")
_OPPOSITE = {"L": "R", "IN": "OUT", "BK": "FWD", "S": "N", "W": "E", "CUT": "FIL"}


def moves(rows: list[str]) -> dict[str, float]:
    """The moves on a stake-out screen by their positive names: L 0.2 is R -0.2."""
    found = (match.groups() for match in map(_MOVE.match, rows) if match)
    return {_OPPOSITE.get(n, n): -float(v) if n in _OPPOSITE else float(v) for n, v in found}


def follow(rows: list[str], pole: Mark, facing: float = 0.0, unit: float = 1.0) -> Mark:
    """Where the screen sends the pole. The peg is driven or raised to the height too.

    facing is the bearing in radians from the instrument to the pole, or that in which the bearer
    of a receiver walks. unit is the screen's, in metres.
    """
    move = {name: value * unit for name, value in moves(rows).items()}
    ahead = move.get("OUT", move.get("FWD", 0.0))
    right = move.get("R", 0.0) * (-1 if rows[0].endswith("pole") else 1)
    sin, cos = math.sin(facing), math.cos(facing)
    return (
        pole[0] + move.get("E", ahead * sin + right * cos),
        pole[1] + move.get("N", ahead * cos - right * sin),
        pole[2] + move.get("FIL", 0.0),
    )


def bearing(start: Mark, end: Mark) -> float:
    return math.atan2(end[0] - start[0], end[1] - start[1])
