"""What explains a traverse's failure, in terms of its stations."""

from tribrach.core.traverse_blunders import find_blunder
from tribrach.job.sightings import less, plus
from tribrach.workflows.traverse.rules.closure import Closure
from tribrach.workflows.traverse.rules.rows import Rows


class Suspect:
    """An "angle" at a station, or the "leg" or the "height" difference that leaves it."""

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


def suspects(rows: Rows, closure: Closure) -> tuple[str, list[Suspect]]:
    """(status, suspects with the correction that would close), as in core.traverse_blunders.

    Where the geometry cannot tell, a leg is named only if its two directions disagree by what the
    traverse misses. A traverse that has not failed is "clean".
    """
    if not closure.exceeded:
        return "clean", []
    figures, limits = closure.figures, closure.limits
    if closure.exceeded == ["height"]:
        status, kind, miss, slack = "untestable", "height", figures.height or 0, limits["height"]
        found = []
    else:
        angle, distance, ppm = closure.accuracy()
        rows.job.progress(0)
        status, named = find_blunder(figures, angle, distance, ppm, closure.settings["tol_station"])
        found = [Suspect(k, i + closure.offset if k == "angle" else i, v) for k, i, v in named]
        if status == "found" or "angular" in closure.exceeded:
            return status, found
        kind, miss = "leg", figures.linear or 0
        slack = limits.get("linear") or limits["along"]
    # The mean of both directions carries half of their difference.
    legs = [
        leg.station
        for leg in disputed(rows)
        if leg.kind == kind and abs(abs(leg.size) // 2 - abs(miss)) <= slack
    ]
    if found:
        fitting = [each for each in found if each.kind == kind and each.station in legs]
    else:
        size = figures.along or 0 if kind == "leg" else miss
        fitting = [Suspect(kind, i, size) for i in legs if status == "untestable"]
    return ("found" if len(fitting) == 1 else "unclear", fitting) if fitting else (status, found)
