"""Legs that measure differently from their two ends."""

from tribrach.job.sightings import less, plus
from tribrach.workflows.traverse.rules.rows import Rows


class Suspect:
    """An "angle" at a station, or the "leg" or the "height" difference that leaves it.

    The "prism" constant is that of every leg.
    """

    def __init__(self, kind: str, station: int, size: int) -> None:
        self.kind, self.station, self.size = kind, station, size

    def ids(self, rows: Rows) -> list[str]:
        return rows.ids(self.station, 1 if self.kind == "angle" else 2)


def disputed(rows: Rows) -> list[Suspect]:
    """The legs whose two directions disagree, and by how much."""
    found, last, settings = [], None, rows.job.settings
    for i, row in enumerate(rows.each()):
        if last:
            along = less(row.back or None, last.fore or None) or 0
            if abs(along) > settings["tol_distance"]:
                found.append(Suspect("leg", i - 1, along))
            up = plus(row.back_rise, last.fore_rise) or 0
            if abs(up) > settings["tol_height"]:
                found.append(Suspect("height", i - 1, up))
        last = row
    return found
