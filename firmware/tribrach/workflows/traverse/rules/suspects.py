"""What explains a traverse's failure, in terms of its stations."""

from tribrach.core.traverse_blunders import find_blunder
from tribrach.workflows.traverse.rules.closure import Closure
from tribrach.workflows.traverse.rules.disputes import Suspect, disputed
from tribrach.workflows.traverse.rules.rows import Rows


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
