"""Points from a DXF drawing: POINT entities with their labels, and blocks with attributes."""

import io
import logging
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from urllib.parse import unquote

from ezdxf import filemanagement
from ezdxf.document import Drawing
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.entities.mtext import MText
from ezdxf.entities.text import Text
from ezdxf.lldxf.encoding import decode_dxf_unicode

from tribrach.core import SurveyError
from tribrach_host.errors import FileError
from tribrach_host.formats import dxf_labels
from tribrach_host.formats.code_page import declared
from tribrach_host.formats.collector import MAX_TEXT, Collector
from tribrach_host.formats.columns import role_of
from tribrach_host.formats.dxf_export import APPLICATION
from tribrach_host.formats.dxf_labels import Label, Place
from tribrach_host.formats.numbers import is_null_height, to_length, which_foot
from tribrach_host.formats.text import decode
from tribrach_host.model import Point

_INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 21: "usft"}

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass(slots=True)
class _Mark:
    place: Place
    code: str
    line: int | None
    id: str = ""
    zero_is_height: bool = False


def _load(path: Path | str, data: bytes) -> tuple[Drawing, list[str]]:
    """The drawing, and its lines unless it is binary."""
    if data.startswith(b"AutoCAD Binary DXF"):
        return filemanagement.readfile(path), []
    text = decode(data, declared(data))
    lines = re.sub(r"(?m)(?<![ \t])[ \t]+$", "", text.strip()).split("\n")
    if lines[-1].strip() != "EOF":
        raise FileError(path, len(lines), "the drawing is cut short: it does not end in EOF")
    return filemanagement.read(io.StringIO("\n".join([*lines, ""]))), lines


def _entity_lines(lines: list[str]) -> dict[str, int]:
    """The line of each entity's type, by its handle."""
    found, start = {}, 0
    for index in range(0, len(lines) - 1, 2):
        code = lines[index].strip()
        if code == "0":
            start = index + 2
        elif code == "5":
            found[lines[index + 1].strip().upper()] = start
    return found


def _plain(entity: Text | MText) -> str:
    return decode_dxf_unicode(str(entity.plain_text())).strip()


def _label(entity: Text | MText) -> Label:
    if isinstance(entity, MText):
        at, size = entity.dxf.insert, entity.dxf.char_height
    else:
        _, anchor, _ = entity.get_placement()
        at, size = entity.ocs().to_wcs(anchor), entity.dxf.height
    return Label(_plain(entity).partition("\n")[0], at.x, at.y, size, entity.dxf.layer)


def _layer_code(entity: DXFEntity) -> str:
    layer = decode_dxf_unicode(entity.dxf.layer)
    return "" if layer == "0" or len(layer) > MAX_TEXT else layer


def _point_mark(entity: DXFEntity, line: int | None) -> _Mark:
    mark = _Mark(entity.dxf.location.xyz, _layer_code(entity), line)
    if entity.has_xdata(APPLICATION):
        name, code, known = (tag.value for tag in entity.get_xdata(APPLICATION))
        mark.id, mark.code, mark.zero_is_height = unquote(name), unquote(code), bool(known)
    return mark


def _block_mark(entity: Insert, line: int | None) -> _Mark | None:
    """A block is a point if one of its attributes is an id."""
    ranked = [(role, _plain(a)) for a in entity.attribs if (role := role_of(a.dxf.tag))]
    values = {role[0]: text for role, text in sorted(ranked, reverse=True) if text}
    if "P" not in values:
        return None
    x, y, z = entity.ocs().to_wcs(entity.dxf.insert).xyz
    written = re.fullmatch(r"([-+]?[0-9]*[.,]?[0-9]+) ?(m|ft|')?", values.get("Z", ""))
    if written:
        height = float(written[1].replace(",", "."))
        if z and abs(z - height) > 0.051:
            raise SurveyError(f"point {values['P']} is at Z = {z}, but labelled {height}")
        z = z or height
    return _Mark(
        (x, y, z), values.get("D") or _layer_code(entity), line, values["P"], bool(written)
    )


def _gather(
    drawing: Drawing, lines: list[str], found: Collector
) -> tuple[list[_Mark], list[Label]]:
    marks, labels = [], []
    line_of = _entity_lines(lines)
    for entity in drawing.modelspace():
        line = line_of.get(entity.dxf.handle.upper())
        if isinstance(entity, Text | MText):
            labels.append(_label(entity))
        elif entity.dxftype() == "POINT" and entity.dxf.layer.upper() != "DEFPOINTS":
            marks.append(_point_mark(entity, line))
        elif isinstance(entity, Insert):
            try:
                marks += filter(None, [_block_mark(entity, line)])
            except SurveyError as error:
                found.refuse(line, str(error))
    if not all(math.isfinite(value) for mark in marks for value in mark.place):
        raise ValueError("a coordinate is not a number")
    return marks, [label for label in labels if label.text]


def _name(marks: list[_Mark], labels: list[Label], found: Collector) -> list[_Mark]:
    """The marks with an id each. A POINT on top of a block or of its own copy counts once."""
    named = [mark for mark in marks if mark.id]
    taken = {mark.place[:2] for mark in named}
    bare = list({m.place: m for m in marks if not m.id and m.place[:2] not in taken}.values())
    if bare:
        candidates = dxf_labels.match([mark.place for mark in bare + named], labels)
        prefix = "DXF" if named or any(candidates) else ""
        for number, (mark, texts) in enumerate(zip(bare, candidates, strict=False), 1):
            mark.id = texts[0] if len(texts) == 1 else f"{prefix}{number}"
            if len(texts) > 1:
                choice = " or ".join(repr(text[:40]) for text in texts[:5] if text)
                found.refuse(
                    mark.line,
                    f"cannot tell whether {choice} names "
                    f"the point at {mark.place[0]:.3f}, {mark.place[1]:.3f}; move each id closer "
                    "to its point, on a layer named ID",
                )
    kept = {id(mark) for mark in bare + named}
    return [mark for mark in marks if id(mark) in kept]


def _unit(path: Path | str, code: int, default: str, marks: list[_Mark]) -> str:
    if code and code not in _INSUNITS:
        raise FileError(path, None, f"the drawing's unit, $INSUNITS {code}, is not supported")
    unit = _INSUNITS.get(code, default)
    # CAD templates say millimetres or inches, and many drawings in metres or feet keep that.
    if unit in ("mm", "in") and len(marks) > 1:
        xs, ys, _ = zip(*(mark.place for mark in marks), strict=True)
        span = max(max(xs) - min(xs), max(ys) - min(ys))
        if span < 2000 and any(value % 1 for value in xs + ys) and (unit == "mm" or span < 500):
            cause = f"the drawing's unit is {unit}, but its points span only {span:.3f} {unit}"
            raise FileError(path, None, f"{cause}; set INSUNITS to the true unit, or to 0")
    return which_foot(unit, default)


def read(path: Path | str, data: bytes, unit: str) -> list[Point]:
    found = Collector(path)
    try:
        drawing, lines = _load(path, data)
        marks = _name(*_gather(drawing, lines, found), found)
    except FileError:
        raise
    except Exception as error:  # ezdxf passes on whatever a damaged file causes inside it
        raise FileError(path, None, f"the drawing is damaged: {str(error)[:200]}") from error
    stated = "$INSUNITS" in lines or b"$INSUNITS" in data  # ezdxf adds metres to a bare drawing
    unit = _unit(path, drawing.units if stated else 0, unit, marks)
    for mark in marks:
        z = mark.place[2]
        known = (z or mark.zero_is_height) and not is_null_height(repr(z))
        try:
            e, n, h = (to_length(Decimal(repr(value)), unit) for value in mark.place)
        except SurveyError as error:
            found.refuse(mark.line, str(error))
        else:
            found.add(Point(mark.id, e, n, h if known else None, mark.code, line=mark.line))
    return found.result()
