"""Inverse, polar point, trigonometric height and grid reduction."""

from tribrach.core import geometry, reduction
from tribrach.core.units import format_angle, format_length, parse_angle, parse_length


def read_point(pair):
    return None if pair is None else (parse_length(pair[0]), parse_length(pair[1]))


def metres(value):
    return None if value is None else format_length(value, "m", 5)


def gon(value):
    return None if value is None else format_angle(value, "gon", 6)


def inverse(given):
    bearing, distance = geometry.inverse(read_point(given["start"]), read_point(given["end"]))
    return {"bearing": gon(bearing), "distance": metres(distance)}


def polar(given):
    station = read_point(given["station"])
    bearing = geometry.inverse(station, read_point(given["backsight"]))[0]
    bearing += parse_angle(given["hz"]) - parse_angle(given["backsight_hz"])
    point = geometry.polar(station, bearing, parse_length(given["distance"]))
    return {"point": [metres(value) for value in point]}


def height(given):
    slope, hi, ht = (parse_length(given[key]) for key in ("slope", "hi", "ht"))
    return {"dh": metres(reduction.height_difference(slope, parse_angle(given["zenith"]), hi, ht))}


def reduce(given):
    excess = reduction.scale_excess(
        given["system"], parse_length(given["meridian_offset"]), parse_length(given["height"])
    )
    return {"distance": metres(reduction.to_grid(parse_length(given["distance"]), excess))}


KINDS = {"inverse": inverse, "polar": polar, "height": height, "reduce": reduce}
