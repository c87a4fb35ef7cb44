"""A solution as JSON data, in metres and gon."""

from math import pi
from typing import Any

from tribrach_host.adjustment.model import ANGULAR, Estimate, Measurement, Network, Solution

Row = dict[str, Any]


def _metres(value: float | None) -> float | None:
    return None if value is None else round(value, 7)


def _in_unit(m: Measurement, value: float) -> float:
    return round(value * 200 / pi if m.kind in ANGULAR else value, 7)


def _point(point: Estimate) -> Row:
    keys = "e", "n", "h", "se", "sn", "sh"
    row: Row = {"id": point.id} | dict(
        zip(keys, map(_metres, point.at + point.errors), strict=True)
    )
    row["ellipse"] = None
    if point.ellipse:
        major, minor, bearing = point.ellipse
        row["ellipse"] = {"a": _metres(major), "b": _metres(minor), "bearing": bearing * 200 / pi}
    return row | {"checked": point.checked}


def _measurement(m: Measurement) -> Row:
    row = {"line": m.line, "kind": m.kind.value, "from": m.start, "to": m.end}
    return row | ({"back": m.back} if m.back else {})


def as_json(network: Network, solution: Solution) -> Row:
    lost = dict.fromkeys(id for id, _ in solution.undetermined if not network.nodes[id].hidden)
    points = {id: Estimate(id, [None] * 3, [None] * 3, checked=False) for id in lost}
    return {
        "points": [
            _point(point)
            for id, point in (solution.points | points | solution.points).items()
            if not network.nodes[id].hidden
        ],
        "dof": solution.dof,
        "sigma0": solution.sigma0,
        "suspects": [
            _measurement(m := each.residual.measurement)
            | {"w": each.residual.w, "size": _in_unit(m, each.size)}
            | {"alike": [_measurement(other) for other in each.alike]}
            for each in solution.suspects
        ],
        "passed": solution.passed,
        "limit": solution.limit,
        "defect": solution.defect,
        "undetermined": list(lost),
        "residuals": [
            _measurement(m := each.measurement)
            | {"value": _in_unit(m, m.value), "sigma": _in_unit(m, m.sigma)}
            | {"v": _in_unit(m, each.v), "w": each.w, "r": round(each.r, 6)}
            for each in solution.residuals
        ],
        "notes": solution.notes,
    }
