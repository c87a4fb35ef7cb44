"""What explains a traverse's failure, in terms of its stations."""

from tribrach.resident import age
from tribrach.survey.traverse_rows import BACK, FORE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.traverse_closure import Closure
    from tribrach.survey.traverse_rows import Rows

    # ("angle", "leg" or "height"; the angle's station, or the one that the leg leaves; a size)
    Suspect = tuple[str, int, int]


def disputed(rows: "Rows") -> "list[Suspect]":
    """The legs whose two directions disagree, and by how much."""
    found, last, settings = [], None, rows.job.settings
    for i, row in enumerate(rows.each()):
        if last and last[FORE] and row[BACK]:
            off = row[BACK] - last[FORE]
            if abs(off) > settings["tol_distance"]:
                found.append(("leg", i - 1, off))
        if last and None not in (last[FORE + 1], row[BACK + 1]):
            off = row[BACK + 1] + last[FORE + 1]
            if abs(off) > settings["tol_height"]:
                found.append(("height", i - 1, off))
        last = row
    return found


def suspects(rows: "Rows", closure: "Closure") -> "tuple[str, list[Suspect]]":
    """(status, suspects with the correction that would close), as in core.traverse_blunders.

    Where the geometry cannot tell, a leg is named only if its two directions disagree by what the
    traverse misses. A traverse that has not failed is "clean".
    """
    if not closure.exceeded:
        return "clean", []
    traverse, limits = closure.traverse, closure.limits
    if closure.exceeded == ["height"]:
        status, kind, miss, slack = "untestable", "height", traverse.height or 0, limits["height"]
        found: "list[Suspect]" = []
    else:
        age()
        from tribrach.core.traverse_blunders import find_blunder

        angle, distance, ppm = closure.accuracy()
        status, found = find_blunder(
            traverse, angle, distance, ppm, closure.settings["tol_station"]
        )
        found = [(k, i + closure.offset if k == "angle" else i, size) for k, i, size in found]
        if status == "found" or "angular" in closure.exceeded:
            return status, found
        kind, miss = "leg", traverse.linear or 0
        slack = limits.get("linear") or limits["along"]
    # The mean of both directions carries half of their difference.
    legs = [i for k, i, v in disputed(rows) if k == kind and abs(abs(v) // 2 - abs(miss)) <= slack]
    if found:
        fitting = [s for s in found if s[0] == kind and s[1] in legs]
    else:
        size = traverse.along or 0 if kind == "leg" else miss
        fitting = [(kind, i, size) for i in legs if status == "untestable"]
    return ("found" if len(fitting) == 1 else "unclear", fitting) if fitting else (status, found)
