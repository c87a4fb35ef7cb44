"""A DXF drawing: points with their labels, lines and contours, each on its layer."""

import io
import re
from urllib.parse import quote

from ezdxf import zoom
from ezdxf.document import Drawing
from ezdxf.filemanagement import new

from tribrach.core.units import format_length
from tribrach_host.formats.figures import figure
from tribrach_host.formats.notes import note, placed
from tribrach_host.linework.arcs import place
from tribrach_host.linework.joining import Line, first_code, rule
from tribrach_host.model import Point, Problem, Survey

# Each POINT carries (id, code, whether its height is known) under this name, and each line its
# string. The texts are percent-encoded, because CAD programs rewrite ^ and \ in them.
APPLICATION = "TRIBRACH"

_UNCODED, _IDS, _HEIGHTS, _REMARKS = "POINTS", "LABEL_ID", "LABEL_HEIGHT", "LABEL_REMARK"
_CONTOURS, _INDEX, _LEVELS = "CONTOUR", "CONTOUR_INDEX", "CONTOUR_LABEL"
_RESERVED = {"0", "DEFPOINTS", _IDS, _HEIGHTS, _REMARKS, _CONTOURS, _INDEX, _LEVELS}
_COLOURS = (1, 3, 4, 5, 6, 30, 8)
# $INSUNITS, and the size of the text: 1 mm on paper at 1:250, or 0.04 in at 20 ft to the inch.
_UNITS = {"m": (6, 0.25), "ft": (2, 0.8), "usft": (21, 0.8)}
_CODE_PAGES = (1252, 1250, 1251, 1253, 1254, 1257, 874, 1256, 1255, 932, 936, 949, 950)


def _layer(code: str) -> str:
    name = re.sub(r"[^\w $+#.()-]", "_", code).strip() or _UNCODED
    return name + "_" if name.upper() in _RESERVED else name


def _literal(text: str) -> str:
    """For a TEXT entity, which knows %%d, %<field>%, ^J and \\U+0041, but not MTEXT's \\P."""
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text).replace("^", "^ ")
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text


def _code_page(letters: str) -> str | None:
    """The first that holds them all. GDAL takes Windows-1252 for Latin-1, which has fewer."""
    for number in _CODE_PAGES:
        name = "latin-1" if number == 1252 else f"cp{number}"
        if letters.encode(name, "replace").decode(name) == letters:
            return f"cp{number}"
    return None


def _blank(survey: Survey, texts: list[str]) -> Drawing:
    """From 2007 on a DXF is UTF-8, but GDAL goes by its code page. In one of 2004, all agree."""
    letters = "".join({letter for text in texts if not text.isascii() for letter in text})
    page = _code_page(letters) if letters else None
    drawing = new("R2004" if page else "R2010", units=_UNITS[survey.unit][0])
    if page:
        drawing.encoding = page
    elif letters:
        message = (
            "no one code page holds all the letters of the ids and layers, so the drawing is UTF-8;"
            " GDAL and QGIS need the setting DXF_ENCODING=UTF-8 for it"
        )
        survey.problems.append(Problem(None, message))
    drawing.header["$MEASUREMENT"] = int(survey.unit == "m")
    drawing.appids.add(APPLICATION)
    return drawing


class _Sheet:
    def __init__(self, survey: Survey, drawing: Drawing) -> None:
        self.survey, self.layers, self.space = survey, drawing.layers, drawing.modelspace()
        self.size = _UNITS[survey.unit][1]
        drawing.header["$PDMODE"] = 3
        drawing.header["$PDSIZE"] = self.size / 2
        self.layers.add(_IDS)
        self.layers.add(_HEIGHTS, color=8)
        if survey.remarks:
            self.layers.add(_REMARKS, color=1)
        if survey.contours:
            self.layers.add(_CONTOURS, color=33)
            self.layers.add(_INDEX, color=34, lineweight=35)
            self.layers.add(_LEVELS, color=34)

    def at(self, *values: int | None) -> tuple[float, ...]:
        return tuple(float(figure(value or 0, self.survey.unit)) for value in values)

    def on(self, layer: str) -> dict[str, str]:
        if layer not in self.layers:
            self.layers.add(layer, color=_COLOURS[len(self.layers) % len(_COLOURS)])
        return {"layer": layer}

    def label(self, text: str, layer: str, at: tuple[float, ...]) -> None:
        self.space.add_text(text, height=self.size, dxfattribs={"layer": layer, "insert": at})

    def point(self, point: Point, layer: str) -> None:
        x, y, z = self.at(point.e, point.n, point.h)
        self.space.add_point((x, y, z), self.on(layer)).set_xdata(
            APPLICATION,
            [(1000, quote(point.id)), (1000, quote(point.code)), (1070, int(point.h is not None))],
        )
        labels = [(_IDS, _literal(point.id), 0.4)]
        if point.h is not None:
            labels.append((_HEIGHTS, format_length(point.h, self.survey.unit), -1.2))
        if self.survey.remarks and point.remark:
            labels.append((_REMARKS, point.remark, -2.8))
        for name, text, rise in labels:
            self.label(text, name, (x + 0.8 * self.size, y + rise * self.size, z))

    def line(self, line: Line, with_heights: bool) -> None:
        """A polyline has either true arcs or a height at each corner."""
        style, data = self.on(line.code.layer), [(1000, quote(line.string))]
        if with_heights:
            path = [self.at(*vertex) for vertex in line.path()[: -1 if line.closed else None]]
            solid = self.space.add_polyline3d(path, close=line.closed, dxfattribs=style)
            solid.set_xdata(APPLICATION, data)
        else:
            bulges = [side.bulge for side in line.sides] + [0.0]
            path = [(*self.at(*place(p)), b) for p, b in zip(line.points, bulges, strict=False)]
            flat = self.space.add_lwpolyline(path, "xyb", close=line.closed, dxfattribs=style)
            flat.set_xdata(APPLICATION, data)

    def contours(self) -> None:
        survey = self.survey
        for contour in survey.contours:
            line, (z,) = [self.at(*at) for at in contour.points], self.at(contour.height)
            closed = line[0] == line[-1]
            style = {"layer": _INDEX if survey.is_index(contour) else _CONTOURS, "elevation": z}
            self.space.add_lwpolyline(line[:-1] if closed else line, close=closed, dxfattribs=style)
            text = format_length(contour.height, survey.unit)
            self.label(text, _LEVELS, (*line[len(line) // 2], z))

    def zoom(self, points: list[Point]) -> None:
        xs, ys = zip(*(self.at(point.e, point.n) for point in points), strict=True)
        edge = 20 * self.size
        zoom.window(self.space, (min(xs) - edge, min(ys) - edge), (max(xs) + edge, max(ys) + edge))


def _layers(survey: Survey, points: list[Point]) -> dict[str, str]:
    """By the points' codes. Only a code list that was given moves a point to another layer."""
    strings = rule(survey)
    listed = {p.code: survey.codes and first_code(strings, p.code) for p in points}
    return {text: code.layer if code else _layer(text) for text, code in listed.items()}


def write(survey: Survey) -> bytes:
    points = [point for point, _, _ in placed(survey)]
    layers = _layers(survey, points)
    texts = [*layers.values(), *(p.id for p in points), *(line.code.layer for line in survey.lines)]
    drawing = _blank(survey, texts)
    sheet = _Sheet(survey, drawing)
    for point in points:
        sheet.point(point, layers[point.code])
    flat = []
    for line in survey.lines:
        has_heights = all(point.h is not None for point in line.points)
        sheet.line(line, survey.lines_3d and has_heights)
        flat += [line.name] * (survey.lines_3d and not has_heights)
    sheet.contours()
    if points:
        sheet.zoom(points)
    flat += [point.id for point in points if point.h is None]
    note(survey, "drawn at Z = 0 for lack of a height", flat)
    stream = io.StringIO()
    drawing.write(stream)
    return drawing.encode(stream.getvalue())
