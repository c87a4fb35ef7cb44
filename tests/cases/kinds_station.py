"""Adapters for the Helmert transformation and the free station."""

from cases.kinds_basic import gon, metres, read_point
from tribrach.core import SurveyError
from tribrach.core.blunders import find_fault
from tribrach.core.free_station import adjust, by_helmert
from tribrach.core.helmert import fit
from tribrach.core.units import (
    format_decimal,
    parse_angle,
    parse_length,
)


def _scale(ppb):
    return format_decimal(1_000_000_000 + ppb, 9, 1_000_000_000)


def read_sights(given):
    sights = []
    for sight in given["sights"]:
        hz, distance = sight.get("hz"), sight.get("distance")
        hz = None if hz is None else parse_angle(hz)
        distance = None if distance is None else parse_length(distance)
        sights.append(read_point(sight["point"]) + (hz, distance))
    return sights


def _station(found):
    return {
        "point": [metres(found.e), metres(found.n)],
        "orientation": gon(found.orientation),
        "sigma_point": metres(found.sigma_point),
    }


def helmert(given):
    found = fit([read_point(p) for p in given["source"]], [read_point(p) for p in given["target"]])
    return {
        "scale": _scale(found.scale),
        "rotation": gon(found.rotation),
        "point": [metres(v) for v in found.forward(read_point(given["point"]))],
        "sigma": metres(found.sigma),
    }


def station_helmert(given):
    found = by_helmert(read_sights(given))
    result = _station(found)
    result.update({"scale": _scale(found.scale), "sigma": metres(found.sigma)})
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
