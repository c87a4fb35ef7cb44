"""A LandXML surface with its own triangles, which keep the designer's break lines and edges."""

from pathlib import Path

import numpy as np

from tribrach.core import SurveyError
from tribrach_host.errors import FileError, locate
from tribrach_host.formats import landxml, markup, plausible
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.notes import listing
from tribrach_host.formats.numbers import shown_in
from tribrach_host.formats.text import read_bytes
from tribrach_host.model import Point
from tribrach_host.quantities.surface import Surface, signed_areas, triangulate


def _chosen(
    path: Path, tags: list[markup.Element], name: str | None, option: str
) -> list[markup.Element]:
    """The points and faces of one surface."""
    found: list[tuple[str, list[markup.Element]]] = []
    for tag in tags:
        if tag.name == "Surface":
            found.append((tag.attributes.get("name", ""), []))
        elif tag.name in ("P", "F") and found:
            found[-1][1].append(tag)
    found = [(own, parts) for own, parts in found if parts]
    matching = [parts for own, parts in found if name in (None, own)]
    if len(matching) != 1 and (found or name):
        names = listing([repr(own) for own, _ in found]) or "there is none"
        raise FileError(path, None, f"choose one surface with {option}: {names}")
    return matching[0] if matching else []


def _points(path: Path, tags: list[markup.Element], units: tuple[str, str]) -> list[Point]:
    found: dict[str, Point] = {}
    for tag in (tag for tag in tags if tag.name == "P"):
        id = tag.attributes.get("id", "").strip()
        try:
            at = landxml.read_coordinates(landxml.read_values(tag, {}), units)
        except SurveyError as error:
            raise FileError(path, tag.line, f"point {id[:40]}: {error}") from error
        first = found.setdefault(id, Point(id, *at, line=tag.line, unit=shown_in(units[0])))
        if (first.e, first.n, first.h) != at:
            raise FileError(path, tag.line, f"the surface has two points {id[:40]!r}")
    return list(found.values())


def _triangles(path: Path, faces: list[markup.Element], points: list[Point]) -> list[list[int]]:
    """Of the faces that are not hidden and have their heights. A grid's have four corners."""
    index = {point.id: i for i, point in enumerate(points)}
    found = []
    for face in (face for face in faces if face.attributes.get("i", "0").strip() != "1"):
        ids = "".join(face.text).split()
        if len(ids) not in (3, 4) or not all(id in index for id in ids):
            raise FileError(path, face.line, "a face needs three or four points of its surface")
        first, *others = corners = [index[id] for id in ids]
        if all(points[i].h is not None for i in corners):
            found += [[first, *others[i : i + 2]] for i in range(len(others) - 1)]
    return found


def read_surface(
    path: Path, name: str | None, option: str, unit: str, page: CodePage, longest_edge: int | None
) -> Surface | None:
    """None if the file has no surface. `option` is the flag that gives `name`."""
    data = page.recode(path, read_bytes(path))
    tags = markup.elements(path, data, "LandXML", landxml.UNIT_TAGS | {"Surface", "P", "F"})
    if not (parts := _chosen(path, tags, name, option)):
        return None
    points = _points(path, parts, landxml.read_units(path, tags, unit))
    for problem in plausible.screen_heights(points):
        page.warn(locate(path, problem.line, problem.message))
    if not (faces := [tag for tag in parts if tag.name == "F"]):
        try:
            return triangulate(points, longest_edge)
        except SurveyError as error:
            raise FileError(path, None, str(error)) from error
    vertices = np.array([(p.e, p.n, p.h or 0) for p in points], dtype=np.int64).reshape(-1, 3)
    triangles = np.array(_triangles(path, faces, points), dtype=np.intp).reshape(-1, 3)
    corners = vertices[triangles][:, :, :2].astype(float)
    areas = signed_areas(corners)
    triangles[areas < 0] = triangles[areas < 0, ::-1]
    edges = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    keep = (areas != 0) & (edges <= (longest_edge or np.inf)).all(axis=1)
    if not keep.any():
        raise FileError(path, None, "no face of the surface is left to compute")
    return Surface(vertices, triangles[keep], [p.id for p in points if p.h is None], points[0].unit)
