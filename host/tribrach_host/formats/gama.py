"""Input for GNU Gama's gama-local, for a full network adjustment.

x is north, y is east, and directions run clockwise in gon. Standard deviations are in mm and in
cc (0.0001 gon). Gama works on a plane, so it gets grid distances and height differences with
curvature applied, not slope distances and zenith angles.
"""

from math import hypot
from xml.etree.ElementTree import Element, SubElement

from tribrach.core import FULL, MM
from tribrach.core.geometry import RADIAN, sincos
from tribrach.core.reduction import face_one, height_difference, reduce_slope
from tribrach.core.units import format_angle
from tribrach_host.errors import UserError
from tribrach_host.formats import markup
from tribrach_host.formats.notes import note
from tribrach_host.formats.numbers import metres
from tribrach_host.model import Observation, Point, Problem, Survey

_NAMESPACE = "http://www.gnu.org/software/gama/gama-local"
_CC = 100


def _sigma_distance(survey: Survey, distance: int) -> float:
    return survey.sigma_distance + survey.sigma_ppm * distance / 1e6


def _plan(survey: Survey, cluster: Element, shot: Observation) -> None:
    if shot.hz is not None and "hz" not in shot.unused:
        hz = shot.hz if shot.v is None else face_one(shot.hz, shot.v)[0]
        value, stdev = format_angle(hz % FULL, "gon", 6), f"{survey.sigma_angle / _CC:g}"
        SubElement(cluster, "direction", to=shot.target, val=value, stdev=stdev)
    distance = shot.grid_distance
    if distance is None and shot.slope and shot.v is not None:
        distance = reduce_slope(shot.slope, shot.v)[0]
    if distance and "distance" not in shot.unused:
        stdev = f"{_sigma_distance(survey, distance) / MM:.3f}"
        SubElement(cluster, "distance", to=shot.target, val=metres(distance), stdev=stdev)


def _rise(survey: Survey, shot: Observation) -> Element | None:
    if not shot.slope or shot.v is None or shot.hi is None or shot.ht is None:
        return None
    sin, cos = sincos(shot.v)
    along = _sigma_distance(survey, shot.slope) * cos
    across = shot.slope * sin * survey.sigma_angle * RADIAN
    # 1 mm for the two taped heights keeps a short sight from outweighing all the others.
    stdev = f"{hypot(along, across, MM) / MM:.3f}"
    value = metres(height_difference(shot.slope, shot.v, shot.hi, shot.ht))
    return Element("dh", {"from": shot.station or ""}, to=shot.target, val=value, stdev=stdev)


def _points(survey: Survey, in_plan: list[str], in_height: list[str]) -> list[Element]:
    """Control is fixed. With too little of it, capitals make the other points the free datum."""
    known = {point.id: point for point in survey.points}
    points = [known.get(name) or Point(name, None, None) for name in in_plan + in_height]
    plan, height = set(in_plan), set(in_height)
    control = [point for point in points if point.kind == "control"]
    fixed_plan = {p.id for p in control if p.e is not None and p.id in plan}
    fixed_height = {p.id for p in control if p.h is not None and p.id in height}
    if len(fixed_plan) < 2:
        message = "fewer than two control points were sighted, so Gama adjusts a free network"
        survey.problems.append(Problem(None, message))
    elements = []
    for point in {point.id: point for point in points}.values():
        element = Element("point", id=point.id)
        for axis, value in (("x", point.n), ("y", point.e), ("z", point.h)):
            if value is not None:
                element.set(axis, metres(value))
        fix = "xy" * (point.id in fixed_plan) + "z" * (point.id in fixed_height)
        adjust = ""
        if point.id in plan and point.id not in fixed_plan:
            adjust += "XY" if len(fixed_plan) < 2 and point.e is not None else "xy"
        if point.id in height and point.id not in fixed_height:
            adjust += "Z" if not fixed_height and point.h is not None else "z"
        element.attrib.update({k: v for k, v in (("fix", fix), ("adj", adjust)) if v})
        elements.append(element)
    return elements


def write(survey: Survey) -> bytes:
    clusters: dict[tuple[int, str], Element] = {}
    rises = Element("height-differences")
    unusable, no_rise = [], []
    for shot in survey.observations:
        if shot.station is None or shot.station == shot.target:
            unusable.append(shot.target)
            continue
        key = shot.setup, shot.station
        _plan(survey, clusters.setdefault(key, Element("obs", {"from": shot.station})), shot)
        if "height" in shot.unused:
            continue
        if (rise := _rise(survey, shot)) is not None:
            rises.append(rise)
        elif shot.slope:
            no_rise.append(shot.target)
    setups = [cluster for cluster in clusters.values() if len(cluster)]
    if not setups:
        raise UserError(f"gama needs shots from a named station, and {survey.name} has none")
    note(survey, "left out for lack of a station, the shots to", unusable)
    note(survey, "no height difference without instrument and target heights, to", no_rise)

    root = Element("gama-local", xmlns=_NAMESPACE)
    network = SubElement(root, "network", {"axes-xy": "ne", "angles": "left-handed"})
    SubElement(network, "description").text = survey.name
    SubElement(network, "parameters", {"sigma-apr": "1", "conf-pr": "0.95"})
    body = SubElement(network, "points-observations")
    in_plan = [name for c in setups for name in (c.attrib["from"], *(o.attrib["to"] for o in c))]
    in_height = [rise.attrib[end] for rise in rises for end in ("from", "to")]
    body.extend(_points(survey, in_plan, in_height) + setups + [rises] * bool(len(rises)))
    return markup.document(root)
