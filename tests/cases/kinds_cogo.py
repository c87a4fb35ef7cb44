"""Intersections."""

from cases.kinds_basic import metres, read_point
from tribrach.core import cogo
from tribrach.core.units import parse_angle, parse_length


def line_line(given):
    point, _ = cogo.line_line(*[read_point(given[key]) for key in "abcd"])
    return {"point": [metres(value) for value in point]}


def line_circle(given):
    a, b, centre = [read_point(given[key]) for key in ("a", "b", "centre")]
    points, _ = cogo.line_circle(a, b, centre, parse_length(given["radius"]))
    return {"points": [[metres(value) for value in point] for point in points]}


def forward(given):
    a, b = read_point(given["a"]), read_point(given["b"])
    point, _ = cogo.forward(a, parse_angle(given["bearing_a"]), b, parse_angle(given["bearing_b"]))
    return {"point": [metres(value) for value in point]}


KINDS = {"line_line": line_line, "line_circle": line_circle, "forward": forward}
