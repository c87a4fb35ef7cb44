"""A drawing's polyline as an alignment, whose chainage counts from 0 at its first corner."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise
from math import atan, isfinite, sin
from pathlib import Path

from tribrach.core import FULL, MM, SurveyError
from tribrach.core.geometry import RADIAN, inverse
from tribrach_host.errors import FileError
from tribrach_host.formats import dxf_import
from tribrach_host.formats.alignment_checks import Element, check_shape
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.dxf_outlines import path_of
from tribrach_host.formats.notes import listing
from tribrach_host.formats.numbers import to_length


def _element(chainage: int, start: tuple[int, int], end: tuple[int, int], bulge: float) -> Element:
    bearing, chord = inverse(start, end)
    if abs(bulge) * chord < 2:  # the arc leaves its chord by less than 0.01 mm
        return chainage, chord, *start, bearing, 0, 0
    half = -2 * atan(bulge)  # of the turn, to the right
    radius = round(chord / 2 / sin(half))
    bearing = (bearing - round(half / RADIAN)) % FULL
    return chainage, round(chord * half / sin(half)), *start, bearing, radius, radius


def read_polyline(
    path: Path | str, data: bytes, unit: str, name: str | None, page: CodePage
) -> tuple[str, list[tuple[int | None, Element]], str]:
    """Its name, elements and unit. `name` is a layer, or LAYER/2 for the second line on that."""
    if not data.startswith(b"AutoCAD Binary DXF"):
        data = page.recode(path, data)
    with dxf_import.opened(path, data) as (drawing, line_of, code):
        drawn = [
            (dxf_import.layer_of(entity), line_of.get(entity.dxf.handle.upper()), corners)
            for entity in drawing.modelspace()
            if len(corners := path_of(entity)) > 1
        ]
    totals, seen, named = Counter(layer for layer, _, _ in drawn), Counter[str](), {}
    for layer, line, corners in drawn:
        seen[layer] += 1
        named[f"{layer}/{seen[layer]}" if totals[layer] > 1 else layer] = line, corners
    matching = [own for own in named if name is None or own.casefold() == name.casefold()]
    if len(matching) != 1:
        names = listing([repr(own) for own in named], most=40)
        cause = f"choose one line with --name: {names}" if named else "there is no polyline"
        raise FileError(path, None, cause)
    line, corners = named[matching[0]]
    unit = dxf_import.unit_of(path, code, unit, [place for place, _ in corners])
    found: list[tuple[int | None, Element]] = []
    chainage = 0
    try:
        for (a, bulge), (b, _) in pairwise(corners):
            e0, n0, e1, n1 = (to_length(Decimal(repr(v)), unit) for v in (*a[:2], *b[:2]))
            if not isfinite(bulge):
                raise SurveyError("an arc's bulge is not a number")
            if max(abs(e1 - e0), abs(n1 - n0)) > MM:
                element = _element(chainage, (e0, n0), (e1, n1), bulge)
                check_shape(path, line, element[1], element[5:])
                found.append((line, element))
                chainage += element[1]
    except SurveyError as error:
        raise FileError(path, line, str(error)) from error
    return matching[0], found, unit
