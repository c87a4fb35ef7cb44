"""Alignments in LandXML.

Programs disagree on what `dir` means, so bearings come from the coordinates, and each element
must arrive at its own End.
"""

from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from math import dist
from pathlib import Path

from tribrach.core import FULL, MM, QUARTER, SurveyError
from tribrach.core.alignment import along, stretches_at
from tribrach.core.geometry import RADIAN, inverse
from tribrach.core.units import format_length
from tribrach_host.errors import FileError
from tribrach_host.formats import landxml, markup
from tribrach_host.formats.alignment_checks import MAX_GAP, Element, Vertex, check_shape
from tribrach_host.formats.alignment_equations import Equation, Stretch, internal
from tribrach_host.formats.notes import listing
from tribrach_host.formats.numbers import to_length

_SHAPES = {"Line", "Curve", "Spiral", "IrregularLine", "Chain"}
_PLACES = {"Start", "End", "Center"}
_VERTICES = {"PVI", "ParaCurve", "UnsymParaCurve", "CircCurve"}
# These hold shapes or places too, and end the alignment before them.
_OTHERS = {"Parcel", "PlanFeature", "PipeNetwork", "Surface", "Survey", "Roadway"}
_CHILDREN = _SHAPES | {"ProfAlign", "StaEquation"}
_PARTS = {"Alignment", "ProfAlign", "StaEquation", "CgPoint"}


@dataclass
class _Node:
    tag: markup.Element
    children: list["_Node"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.tag.attributes.get("name", "")


def _alignments(tags: list[markup.Element]) -> list[_Node]:
    """Nests the flat list: shapes and profiles in an alignment, places and vertices in those.

    Shapes that lie deeper than those of CoordGeom, as in AlignPIs, repeat them.
    """
    found: list[_Node] = []
    inside = False
    for tag in tags:
        if tag.name == "Alignment":
            found.append(_Node(tag))
        if tag.name == "Alignment" or tag.name in _OTHERS:
            inside = tag.name == "Alignment"
        elif inside and tag.name in _CHILDREN and tag.depth <= found[-1].tag.depth + 2:
            found[-1].children.append(_Node(tag))
        elif inside and tag.name in _PLACES | _VERTICES and found[-1].children:
            parent = found[-1].children[-1]
            if tag.depth == parent.tag.depth + 1:
                parent.children.append(_Node(tag))
    return found


class Document:
    """One alignment of a file. `name` chooses among several."""

    def __init__(self, path: Path | str, data: bytes, unit: str, name: str | None) -> None:
        self._path = path
        wanted = _SHAPES | _PLACES | _VERTICES | landxml.UNIT_TAGS | _OTHERS | _PARTS
        tags = markup.elements(path, data, "LandXML", wanted)
        self._units = landxml.read_units(path, tags, unit)
        self.unit = self._units[0]
        self._named = {t.attributes.get("name", ""): t for t in tags if t.name == "CgPoint"}
        self._alignment = self._choose(_alignments(tags), name, "alignment", "--name")
        self.name, self.line = self._alignment.name, self._alignment.tag.line
        self.equations = self._equations()
        self._as_drawn = False  # the elements' staStart follows the equations

    def _error(self, node: _Node, cause: str) -> FileError:
        return FileError(self._path, node.tag.line, f"<{node.tag.name}>: {cause}")

    def _choose(self, nodes: list[_Node], name: str | None, what: str, option: str) -> _Node:
        matching = [node for node in nodes if name in (None, node.name)]
        if len(matching) == 1:
            return matching[0]
        names = listing([repr(node.name) for node in nodes])
        cause = f"choose one {what} with {option}: {names}" if nodes else f"there is no {what}"
        raise FileError(self._path, None, cause)

    def _number(self, node: _Node, text: str, unit: str) -> int:
        try:
            return to_length(Decimal(text), unit)
        except (InvalidOperation, SurveyError) as error:
            raise self._error(node, f"{text[:40]!r} is not a usable number") from error

    def _length(self, node: _Node, name: str, default: int | None = None) -> int:
        text = node.tag.attributes.get(name)
        if text is not None:
            straight = name.startswith("radius") and text.strip().upper() in ("INF", "INFINITY")
            return 0 if straight else self._number(node, text, self._units[0])
        if default is None:
            raise self._error(node, f"{name} is missing")
        return default

    def _place(self, node: _Node, name: str) -> tuple[int, int]:
        for child in node.children:
            if child.tag.name == name:
                try:
                    values = landxml.read_values(child.tag, self._named)
                    return landxml.read_coordinates(values, self._units)[:2]
                except SurveyError as error:
                    raise self._error(child, str(error)) from error
        raise self._error(node, f"<{name}> is missing")

    def _hand(self, node: _Node) -> int:
        hand = {"cw": 1, "ccw": -1}.get(node.tag.attributes.get("rot", ""))
        if hand is None:
            raise self._error(node, "rot must be cw or ccw")
        return hand

    def _shape(
        self, node: _Node, start: tuple[int, int], end: tuple[int, int]
    ) -> tuple[int, int, tuple[int, int]]:
        """(length, start bearing, radii)."""
        get = node.tag.attributes.get
        if node.tag.name == "Line":
            bearing, chord = inverse(start, end)
            return self._length(node, "length", chord), bearing, (0, 0)
        hand = self._hand(node)
        if node.tag.name == "Curve":
            if get("crvType", "arc") != "arc":
                raise self._error(node, "only curves with chainage along the arc are supported")
            centre = self._place(node, "Center")
            (first, radius), (last, _) = inverse(centre, start), inverse(centre, end)
            radius = abs(self._length(node, "radius", radius))
            length = round((hand * (last - first)) % FULL * RADIAN * radius)
            radii = (hand * radius, hand * radius)
            return self._length(node, "length", length), first + hand * QUARTER, radii
        if get("spiType") != "clothoid":
            kind = get("spiType", "")[:40]
            raise self._error(node, f"spiType is {kind!r}; only clothoids are supported")
        length = self._length(node, "length")
        first, last = (hand * abs(self._length(node, n)) for n in ("radiusStart", "radiusEnd"))
        check_shape(self._path, node.tag.line, length, (first, last))
        swing = inverse((0, 0), along((0, length, 0, 0, 0, first, last), length)[:2])[0]
        return length, inverse(start, end)[0] - swing, (first, last)

    def _equations(self) -> list[Equation]:
        nodes = [node for node in self._alignment.children if node.tag.name == "StaEquation"]
        if all("staInternal" in node.tag.attributes for node in nodes):
            nodes.sort(key=lambda node: self._length(node, "staInternal"))
        found, shift = [], 0
        for node in nodes:
            given = node.tag.attributes
            if given.get("staIncrement", "increasing") != "increasing":
                raise self._error(node, "a chainage that decreases is not supported")
            at = self._length(node, "staBack") + shift if "staBack" in given else None
            stated = self._length(node, "staInternal", at)
            at_start = stated <= self._length(self._alignment, "staStart") + MAX_GAP
            if at is not None and abs(at - stated) > MAX_GAP and not at_start:
                cause = f"staBack and staInternal are {format_length(abs(at - stated))} m apart"
                raise self._error(node, cause)
            found.append(Equation(node.tag.line, stated, self._length(node, "staAhead")))
            shift = stated - found[-1].ahead
        return found

    def _start(self, node: _Node, reached: int) -> int:
        """An element's internal chainage. Some programs write that of the drawing."""
        stated = self._length(node, "staStart", reached)
        if abs(stated - reached) > MAX_GAP:
            for _, at, ahead in self.equations:
                if at <= reached + MAX_GAP and abs(stated + at - ahead - reached) <= MAX_GAP:
                    self._as_drawn = True
                    return stated + at - ahead
        return stated

    def _element(self, node: _Node, chainage: int) -> Element | None:
        if node.tag.name not in ("Line", "Curve", "Spiral"):
            raise self._error(node, "this shape is not supported")
        start, end = self._place(node, "Start"), self._place(node, "End")
        chord = round(dist(start, end))
        if 0 <= self._length(node, "length", chord) <= MM and chord <= MAX_GAP:
            return None
        try:
            length, bearing, radii = self._shape(node, start, end)
        except SurveyError as error:
            raise self._error(node, str(error)) from error
        check_shape(self._path, node.tag.line, length, radii)
        element = (self._start(node, chainage), length, *start, bearing % FULL, *radii)
        if (miss := round(dist(along(element, length)[:2], end))) > MAX_GAP:
            raise self._error(node, f"its length and shape miss <End> by {format_length(miss)} m")
        return element

    def elements(self) -> list[tuple[int | None, Element]]:
        found: list[tuple[int | None, Element]] = []
        chainage = self._length(self._alignment, "staStart")
        for node in self._alignment.children:
            if node.tag.name in _SHAPES and (element := self._element(node, chainage)):
                if not found and abs(element[0] - chainage) > MAX_GAP:
                    raise self._error(node, "staStart differs from that of the alignment")
                found.append((node.tag.line, element))
                chainage = element[0] + element[1]
        return found

    def _vertex(self, node: _Node) -> Vertex:
        values = "".join(node.tag.text).split()
        if len(values) != 2:
            raise self._error(node, "expected a chainage and a height")
        chainage, height = (
            self._number(node, *pair) for pair in zip(values, self._units, strict=True)
        )
        before = after = radius = 0
        if node.tag.name == "ParaCurve":
            length = self._length(node, "length")
            before, after = length // 2, length - length // 2
        elif node.tag.name == "UnsymParaCurve":
            before, after = self._length(node, "lengthIn"), self._length(node, "lengthOut")
        elif node.tag.name == "CircCurve" and self._length(node, "length", 1):
            radius = self._length(node, "radius")
        return Vertex(node.tag.line, chainage, height, before, after, radius)

    def vertices(self, name: str | None, stretches: list[Stretch]) -> list[Vertex] | None:
        """Of the design profile, if there is one. `name` chooses among several."""
        profiles = [node for node in self._alignment.children if node.tag.name == "ProfAlign"]
        if not profiles and name is None:
            return None
        chosen = self._choose(profiles, name, "profile", "--profile-name")
        found = [self._vertex(node) for node in chosen.children if node.tag.name in _VERTICES]
        if found and self._is_as_drawn(chosen, found, stretches):
            return internal(self._path, found, stretches)
        return found

    def _is_as_drawn(self, node: _Node, vertices: list[Vertex], stretches: list[Stretch]) -> bool:
        """A profile should have internal chainages, but some have those of the drawing."""
        (first, *_, first_shift), (_, last, shift) = stretches[0], stretches[-1]
        start, end, places = first + first_shift, last + shift, [v.chainage for v in vertices]
        if all(stretches_at([s for s in stretches if not s[2]], at) for at in places):
            return False
        if abs(places[-1] - end) <= MAX_GAP or not any(s[2] for s in stretches):
            return False
        if abs(places[-1] - last) <= MAX_GAP:
            return True
        if not all(stretches_at(stretches, at) for at in places):
            return False
        if self._as_drawn or not start - MAX_GAP <= min(places) <= max(places) <= end + MAX_GAP:
            if max(places) - end > end - start or min(places) < start - (end - start):
                return True
            cause = "cannot tell whether its chainages follow the station equations"
            raise self._error(node, f"{cause}; give the profile as a table with --profile")
        return False
