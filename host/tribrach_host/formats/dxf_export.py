"""A DXF drawing of the points: one layer a code, and a label for each id and height, contours."""

import io
import re
from urllib.parse import quote

from ezdxf import units, zoom
from ezdxf.document import Drawing
from ezdxf.filemanagement import new

from tribrach.core import M
from tribrach.core.units import format_length
from tribrach_host.formats.notes import note, placed
from tribrach_host.model import Survey

# Each POINT carries (id, code, whether its height is known) under this name. The texts are
# percent-encoded, because CAD programs rewrite ^ and \ in them.
APPLICATION = "TRIBRACH"

_UNCODED, _IDS, _HEIGHTS, _REMARKS = "POINTS", "LABEL_ID", "LABEL_HEIGHT", "LABEL_REMARK"
_CONTOURS, _INDEX, _LEVELS = "CONTOUR", "CONTOUR_INDEX", "CONTOUR_LABEL"
_RESERVED = {"0", "DEFPOINTS", _IDS, _HEIGHTS, _REMARKS, _CONTOURS, _INDEX, _LEVELS}
_COLOURS = (1, 3, 4, 5, 6, 30, 8)
_SIZE = 0.25  # of the text, in metres: 1 mm on paper at 1:250


def _layer(code: str) -> str:
    name = re.sub(r"[^\w $+#.()-]", "_", code).strip() or _UNCODED
    return name + "_" if name.upper() in _RESERVED else name


def _literal(text: str) -> str:
    """For a TEXT entity, which knows %%d, %<field>%, ^J and \\U+0041, but not MTEXT's \\P."""
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text).replace("^", "^ ")
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text


def _draw_contours(drawing: Drawing, survey: Survey) -> None:
    drawing.layers.add(_CONTOURS, color=33)
    drawing.layers.add(_INDEX, color=34, lineweight=35)
    drawing.layers.add(_LEVELS, color=34)
    space = drawing.modelspace()
    for contour in survey.contours:
        line, z = [(e / M, n / M) for e, n in contour.points], contour.height / M
        closed = line[0] == line[-1]
        style = {"layer": _INDEX if survey.is_index(contour) else _CONTOURS, "elevation": z}
        space.add_lwpolyline(line[:-1] if closed else line, close=closed, dxfattribs=style)
        style = {"layer": _LEVELS, "insert": (*line[len(line) // 2], z)}
        space.add_text(format_length(contour.height), height=_SIZE, dxfattribs=style)


def write(survey: Survey) -> bytes:
    drawing = new("R2010", units=units.M)
    drawing.appids.add(APPLICATION)
    drawing.header["$PDMODE"] = 3
    drawing.header["$PDSIZE"] = _SIZE / 2
    drawing.layers.add(_IDS)
    drawing.layers.add(_HEIGHTS, color=8)
    if survey.remarks:
        drawing.layers.add(_REMARKS, color=1)
    space = drawing.modelspace()
    points = placed(survey)
    for point, east, north in points:
        layer = _layer(point.code)
        if layer not in drawing.layers:
            drawing.layers.add(layer, color=_COLOURS[len(drawing.layers) % len(_COLOURS)])
        x, y, z = east / M, north / M, (point.h or 0) / M
        space.add_point((x, y, z), {"layer": layer}).set_xdata(
            APPLICATION,
            [(1000, quote(point.id)), (1000, quote(point.code)), (1070, int(point.h is not None))],
        )
        labels = [(_IDS, _literal(point.id), 0.4)]
        if point.h is not None:
            labels.append((_HEIGHTS, format_length(point.h), -1.2))
        if survey.remarks and point.remark:
            labels.append((_REMARKS, point.remark, -2.8))
        for name, text, rise in labels:
            at = x + 0.8 * _SIZE, y + rise * _SIZE, z
            space.add_text(text, height=_SIZE, dxfattribs={"layer": name, "insert": at})
    if survey.contours:
        _draw_contours(drawing, survey)
    if points:
        xs, ys = [p[1] / M for p in points], [p[2] / M for p in points]
        zoom.window(space, (min(xs) - 5, min(ys) - 5), (max(xs) + 5, max(ys) + 5))
    flat = [point.id for point, _, _ in points if point.h is None]
    note(survey, "drawn at Z = 0 for lack of a height", flat)
    stream = io.StringIO()
    drawing.write(stream)
    return drawing.encode(stream.getvalue())
