"""Points from a DXF drawing: POINT entities with their labels, blocks, and corners."""

import io
import logging
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count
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
from tribrach_host.errors import FileError, locate
from tribrach_host.formats import dxf_labels, dxf_outlines, plausible
from tribrach_host.formats.code_page import CodePage, declared
from tribrach_host.formats.collector import MAX_POINTS, MAX_TEXT, Collector
from tribrach_host.formats.columns import role_of
from tribrach_host.formats.dxf_export import APPLICATION
from tribrach_host.formats.dxf_labels import Label, Place
from tribrach_host.formats.notes import listing
from tribrach_host.formats.numbers import is_null_height, shown_in, to_length, which_foot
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
    numbered: bool = False


def _load(path: Path | str, data: bytes) -> tuple[Drawing, list[str]]:
    """The drawing, and its lines unless it is binary."""
    if data.startswith(b"AutoCAD Binary DXF"):
        return filemanagement.readfile(path), []
    text = decode(data, declared(data))
    lines = re.sub(r"(?m)(?<![ \t])[ \t]+$", "", text.strip()).split("\n")
    if lines[-1].strip() != "EOF":
        raise FileError(path, len(lines), "the drawing is cut short: it does not end in EOF")
    return filemanagement.read(io.StringIO("\n".join([*lines, ""]))), lines


@contextmanager
def opened(path: Path | str, data: bytes) -> Iterator[tuple[Drawing, dict[str, int], int]]:
    """The drawing, the line of each handle, and its $INSUNITS."""
    try:
        drawing, lines = _load(path, data)
        stated = "$INSUNITS" in lines or b"$INSUNITS" in data  # ezdxf adds metres to a bare one
        yield drawing, _entity_lines(lines), drawing.units if stated else 0
    except FileError:
        raise
    except Exception as error:  # ezdxf passes on whatever a damaged file causes inside it
        raise FileError(path, None, f"the drawing is damaged: {str(error)[:200]}") from error


def layer_of(entity: DXFEntity) -> str:
    return decode_dxf_unicode(entity.dxf.get("layer", "0"))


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
    layer = layer_of(entity)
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


@dataclass
class _Content:
    points: list[_Mark] = field(default_factory=list)  # and blocks that have an id
    blocks: list[_Mark] = field(default_factory=list)
    corners: list[_Mark] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    layers: set[str] = field(default_factory=set)  # with any of these, chosen or not
    outlined: set[str] = field(default_factory=set)  # with blocks or corners


def _gather(
    drawing: Drawing, line_of: dict[str, int], layers: set[str], found: Collector
) -> _Content:
    content = _Content()
    for entity in drawing.modelspace():
        line = line_of.get(entity.dxf.handle.upper())
        if isinstance(entity, Text | MText):
            content.labels += [label for label in [_label(entity)] if label.text]
            continue
        places = dxf_outlines.corners(entity)
        if not (places or entity.dxftype() in ("POINT", "INSERT")):
            continue
        layer, code = layer_of(entity), _layer_code(entity)
        if layer.upper() == "DEFPOINTS":
            continue
        content.layers.add(layer)
        if layers and layer.casefold() not in layers:
            continue
        if places:
            content.corners += [_Mark(place, code, line) for place in places]
            content.outlined.add(layer)
        elif isinstance(entity, Insert):
            try:
                if mark := _block_mark(entity, line):
                    content.points.append(mark)
                else:
                    room = MAX_POINTS - len(content.blocks)
                    content.blocks += [
                        _Mark(place, code or entity.dxf.name, line)
                        for place in dxf_outlines.insertions(entity, room)
                    ]
                    content.outlined.add(layer)
            except SurveyError as error:
                found.refuse(line, str(error))
        else:
            content.points.append(_point_mark(entity, line))
    marks = content.points + content.blocks + content.corners
    if not all(math.isfinite(value) for mark in marks for value in mark.place):
        raise ValueError("a coordinate is not a number")
    return content


def _with_corners(marks: list[_Mark], corners: list[_Mark]) -> list[_Mark]:
    """Corners are numbered on, in the drawing's order: a text beside one is as likely a measure."""

    def key(mark: _Mark) -> tuple[float, ...]:
        return tuple(round(value, 4) for value in mark.place)

    places, ids = {key(mark) for mark in marks}, {mark.id for mark in marks}
    prefix = "" if ids == {str(n + 1) for n in range(len(marks))} else "DXF"
    free = (id for n in count(len(marks) + 1) if (id := f"{prefix}{n}") not in ids)
    for corner in corners:
        if key(corner) not in places:
            places.add(key(corner))
            corner.id, corner.numbered = next(free), True
            marks.append(corner)
    return marks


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
            mark.numbered = not texts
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


def unit_of(path: Path | str, code: int, default: str, places: list[Place]) -> str:
    if code and code not in _INSUNITS:
        raise FileError(path, None, f"the drawing's unit, $INSUNITS {code}, is not supported")
    unit = _INSUNITS.get(code, default)
    if not code and len(set(places)) > 1:
        written = [(repr(x), repr(y)) for x, y, _ in places]
        plausible.check_degrees(path, written, "If they are metres, set INSUNITS to 6")
    # CAD templates say millimetres or inches, and many drawings in metres or feet keep that.
    if unit in ("mm", "in") and len(places) > 1:
        xs, ys, _ = zip(*places, strict=True)
        span = max(max(xs) - min(xs), max(ys) - min(ys))
        if span < 2000 and any(value % 1 for value in xs + ys) and (unit == "mm" or span < 500):
            cause = f"the drawing's unit is {unit}, but its points span only {span:.3f} {unit}"
            raise FileError(path, None, f"{cause}; set INSUNITS to the true unit, or to 0")
    return which_foot(unit, default)


def read(
    path: Path | str, data: bytes, unit: str, layers: Sequence[str], page: CodePage
) -> list[Point]:
    """Corners and blocks without an id count on chosen layers, or in a drawing with no points."""
    found, chosen = Collector(path), {layer.casefold() for layer in layers}
    with opened(path, data) as (drawing, line_of, code):
        content = _gather(drawing, line_of, chosen, found)
        if chosen or not content.points:
            marks = _name(content.points + content.blocks, content.labels, found)
            marks = _with_corners(marks, content.corners)
        else:
            marks = _name(content.points, content.labels, found)
            if content.outlined and APPLICATION not in drawing.appids:
                names = listing(sorted(content.outlined))
                page.warn(locate(path, None, f"--layer takes the corners and blocks on {names}"))
    if unknown := chosen - {layer.casefold() for layer in content.layers}:
        names = listing(sorted(content.layers), most=40)
        raise FileError(path, None, f"nothing lies on layer {min(unknown)}; choose from {names}")
    unit = unit_of(path, code, unit, [mark.place for mark in marks])
    for mark in marks:
        z = mark.place[2]
        known = (z or mark.zero_is_height) and not is_null_height(repr(z))
        try:
            e, n, h = (to_length(Decimal(repr(value)), unit) for value in mark.place)
        except SurveyError as error:
            found.refuse(mark.line, str(error))
        else:
            point = Point(mark.id, e, n, h if known else None, mark.code, line=mark.line)
            point.unit, point.numbered = shown_in(unit), mark.numbered
            found.add(point)
    return found.result()
