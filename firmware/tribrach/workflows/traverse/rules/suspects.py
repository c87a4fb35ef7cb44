"""What explains a traverse's failure, in terms of its stations."""

from tribrach.core import MM
from tribrach.core.geometry import length
from tribrach.core.reduction import to_grid
from tribrach.core.traverse_blunders import find_blunder
from tribrach.job.sightings import excess
from tribrach.workflows.traverse.rules.closure import Closure
from tribrach.workflows.traverse.rules.disputes import Suspect, disputed
from tribrach.workflows.traverse.rules.rows import Rows

_WORST_CONSTANT = 80 * MM  # a usual one with the wrong sign


def _reference_misses(rows: Rows) -> list[int]:
    """Should less is, for each distance that was measured to a known backsight or reference."""
    traverse, misses = rows.traverse, []
    for at, tie, distance in (
        (traverse.start, traverse.backsight, rows[0].back),
        (traverse.end, traverse.reference, rows[len(rows) - 1].fore),
    ):
        if at and tie and tie.at and distance:
            e, n, _ = tie.at
            scale = excess(rows.job.settings, (e + at[0]) // 2, n, at[2])
            misses.append(length(e - at[0], n - at[1]) - to_grid(distance, scale))
    return misses


def _search(rows: Rows, closure: Closure) -> tuple[str, list[tuple[str, int, int]]]:
    """A wrong constant is in the distances to known points too, which can so confirm it or not."""
    figures, control = closure.figures, closure.settings["tol_station"]
    angle, distance, ppm = closure.accuracy()
    status, named = find_blunder(figures, angle, distance, ppm, control, _WORST_CONSTANT)
    size = named[0][2] if named and named[0][0] == "prism" else 0
    misses = _reference_misses(rows) if abs(size) > control else []
    if misses and max([abs(miss - size) for miss in misses]) < abs(size) // 2:
        return "found", named[:1]
    if misses and max([abs(miss) for miss in misses]) < abs(size) // 3:
        rows.job.progress(0)
        return find_blunder(figures, angle, distance, ppm, control)
    return status, named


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
        rows.job.progress(0)
        status, named = _search(rows, closure)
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
    if found and status != "untestable":
        fitting = [each for each in found if each.kind == kind and each.station in legs]
    else:
        size = figures.along or 0 if kind == "leg" else miss
        fitting = [Suspect(kind, i, size) for i in legs if status == "untestable"]
    return ("found" if len(fitting) == 1 else "unclear", fitting) if fitting else (status, found)
