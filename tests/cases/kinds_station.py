"""Adapters for the Helmert transformation and the free station."""

from tribrach.core import SurveyError
from tribrach.core.blunders import find_fault
from tribrach.core.free_station import adjust, by_helmert
from tribrach.core.helmert import fit
from tribrach.core.units import (
    format_angle,
    format_decimal,
    format_length,
    parse_angle,
    parse_length,
)


def _point(pair):
    return parse_length(pair[0]), parse_length(pair[1])


def _metres(value):
    return None if value is None else format_length(value, "m", 5)


def _gon(value):
    return None if value is None else format_angle(value, "gon", 6)


def _scale(ppb):
    return format_decimal(1_000_000_000 + ppb, 9, 1_000_000_000)


def read_sights(given):
    sights = []
    for sight in given["sights"]:
        hz, distance = sight.get("hz"), sight.get("distance")
        hz = None if hz is None else parse_angle(hz)
        distance = None if distance is None else parse_length(distance)
        sights.append(_point(sight["point"]) + (hz, distance))
    return sights


def _station(found):
    return {
        "point": [_metres(found.e), _metres(found.n)],
        "orientation": _gon(found.orientation),
        "sigma_point": _metres(found.sigma_point),
    }


def helmert(given):
    found = fit([_point(p) for p in given["source"]], [_point(p) for p in given["target"]])
    return {
        "scale": _scale(found.scale),
        "rotation": _gon(found.rotation),
        "point": [_metres(v) for v in found.forward(_point(given["point"]))],
        "sigma": _metres(found.sigma),
    }


def station_helmert(given):
    found = by_helmert(read_sights(given))
    result = _station(found)
    result.update({"scale": _scale(found.scale), "sigma": _metres(found.sigma)})
    return result


def station_adjust(given):
    sights = read_sights(given)
    sigmas = parse_angle(given["sigma_hz"]), parse_length(given["sigma_distance"])
    status, index = find_fault(sights, *sigmas)
    try:
        result = _station(adjust(sights, *sigmas))
    except SurveyError:
        if status != "found":
            raise
        result = {}
    result["suspect"] = "sight %d" % (index + 1) if status == "found" else None
    return result


KINDS = {"helmert": helmert, "station_helmert": station_helmert, "station_adjust": station_adjust}
