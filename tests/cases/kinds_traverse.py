"""Adapter for the traverse."""

from cases.kinds_basic import gon, metres, read_point
from tribrach.core import MM
from tribrach.core.geometry import inverse
from tribrach.core.traverse import Traverse
from tribrach.core.traverse_blunders import find_blunder
from tribrach.core.traverse_limits import baden_wuerttemberg, verdict
from tribrach.core.units import parse_angle, parse_length

# The cases name no instrument, so the blunder search assumes an ordinary one, and ordinary
# control.
SIGMA_ANGLE = 1000
SIGMA_DISTANCE = 3 * MM
SIGMA_CONTROL = 10 * MM


def _bearing(point, reference):
    return None if reference is None else inverse(point, read_point(reference))[0]


def read_traverse(given):
    start, end = read_point(given["start"]), read_point(given.get("end"))
    return Traverse(
        start,
        [parse_angle(a) for a in given["angles"]],
        [parse_length(leg) for leg in given["legs"]],
        end,
        _bearing(start, given.get("start_ref")),
        _bearing(end, given.get("end_ref")),
    )


def traverse(given):
    found = read_traverse(given)
    limits = baden_wuerttemberg(found, 2)
    points = [[metres(v) for v in point] for _, point, _ in found.adjusted()]
    result = {
        "angle_misclosure": gon(found.angular),
        "angle_limit": gon(limits.get("angular")),
        "misclosure": [metres(v) for v in found.misclosure] if found.misclosure else None,
        "points": points[:-1] if found.end else points,
        "verdict": verdict(found, limits),
        "suspect": None,
    }
    for name in ("along", "across", "linear"):
        result[name] = metres(getattr(found, name))
        result[name + "_limit"] = metres(limits.get(name))
    if result["verdict"] == "fail":
        status, candidates = find_blunder(found, SIGMA_ANGLE, SIGMA_DISTANCE, 0, SIGMA_CONTROL)
        if status == "found":
            result["suspect"] = "%s %d" % (candidates[0][0], candidates[0][1] + 1)
    return result


KINDS = {"traverse": traverse}
