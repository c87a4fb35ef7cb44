"""An alignment with its profile, from LandXML, a drawing or tables."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from tribrach.core import FULL, MGON, MM, SurveyError, alignment, profile
from tribrach.core.units import format_length
from tribrach_host.errors import FileError
from tribrach_host.formats import alignment_equations, alignment_table
from tribrach_host.formats.alignment_checks import Element, Segment, joined, segments
from tribrach_host.formats.alignment_equations import Equation, Stretch, only_stretch
from tribrach_host.formats.alignment_landxml import Document
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.collector import MAX_POINTS
from tribrach_host.formats.importing import detect, misplaced
from tribrach_host.formats.numbers import shown_in
from tribrach_host.formats.text import read_bytes

MAX_KINK = 50 * MGON


class Place(NamedTuple):
    """Bearing, height and grade are those of the centre line; None is outside the profile."""

    chainage: int
    offset: int
    e: int
    n: int
    bearing: int
    h: int | None
    grade: int | None
    stretch: int  # from 1; each station equation begins another


@dataclass(frozen=True)
class Alignment:
    name: str
    elements: list[Element]
    profile: list[Segment]
    stretches: list[Stretch]
    own_unit: str = field(default="m", compare=False)  # that its file is in
    unit: str = "m"  # of results and messages

    @property
    def equated(self) -> bool:
        """Whether the drawing's chainage, which the methods take and give, is not the internal."""
        return any(shift for _, _, shift in self.stretches)

    @property
    def span(self) -> tuple[int, int]:
        return self.stretches[0][0], self.stretches[-1][1]

    def as_drawn(self, internal: int) -> int:
        return internal - alignment.stretch_of(self.stretches, internal)[2]

    def _place(self, stretch: Stretch, internal: int, offset: int, *at: int) -> Place:
        covered = alignment.find(self.profile, internal)
        h, grade = profile.level([covered], internal) if covered else (None, None)
        east, north, bearing = at
        number = self.stretches.index(stretch) + 1
        return Place(internal - stretch[2], offset, east, north, bearing, h, grade, number)

    def at(self, chainage: int, offset: int = 0, number: int | None = None) -> Place:
        """`number` is that of the stretch, for a chainage that comes twice."""
        stretch = only_stretch(self.stretches, chainage, number, self.unit)
        internal = chainage + stretch[2]
        position = alignment.point(self.elements, internal, offset)
        return self._place(stretch, internal, offset, *position)

    def locate(self, position: tuple[int, int]) -> Place:
        internal, offset = alignment.locate(self.elements, position)
        start, end = self.elements[0][0], sum(self.elements[-1][:2])
        bearing = alignment.point(self.elements, min(max(internal, start), end))[2]
        stretch = alignment.stretch_of(self.stretches, internal)
        return self._place(stretch, internal, offset, *position, bearing)

    def chainages(
        self,
        interval: int | Fraction,
        start: int | None,
        end: int | None,
        number: int | None = None,
    ) -> list[tuple[int, int]]:
        """(chainage, stretch) of the ends, the equations, each multiple and each element."""
        first, last = (
            None if at is None else at + only_stretch(self.stretches, at, number, self.unit)[2]
            for at in (start, end)
        )
        if first is not None and last is not None and first > last:
            raise SurveyError("the first chainage lies after the last")
        found: list[tuple[int, int]] = []
        for own, (low, high, shift) in enumerate(self.stretches, 1):
            # The ends of the whole alignment reach 1 mm further, as in `at`.
            low = low if first is None else max(low - MM * (own == 1), first - shift)
            high = (
                high
                if last is None
                else min(high + MM * (own == len(self.stretches)), last - shift)
            )
            if low > high or number not in (None, own):
                continue
            steps = range(-(-low // interval), high // interval + 1)
            if len(found) + len(steps) > MAX_POINTS:
                raise SurveyError(f"the interval gives more than {MAX_POINTS:,} points")
            joints = [at for each in self.elements if low < (at := each[0] - shift) < high]
            multiples = [round(step * interval) for step in steps]
            # One for each thousandth of the unit, since a point is named after its chainage.
            once = {format_length(at, self.unit): at for at in (*joints, low, high, *multiples)}
            found += [(value, own) for value in sorted(once.values())]
        return found


def read_alignment(
    path: Path | str,
    name: str | None = None,
    profile_path: Path | str | None = None,
    profile_name: str | None = None,
    unit: str = "m",
    max_kink: int = MAX_KINK,
    page: CodePage | None = None,
) -> Alignment:
    """A profile table at `profile_path` takes the place of a LandXML file's own profile."""
    page, kind = page or CodePage(), detect(path)
    data = read_bytes(path) if kind == "dxf" else page.recode(path, read_bytes(path))
    document, vertices = None, None
    equations: list[Equation] = []
    if kind == "landxml":
        document = Document(path, data, unit, name)
        name, found, equations = document.name, document.elements(), document.equations
        own = document.unit
        page.review(path, data, [(document.line, name)])
    elif kind not in ("dxf", "points"):
        raise misplaced(path, kind, "an alignment")
    elif profile_name or (name and kind != "dxf"):
        raise FileError(path, None, "only a LandXML file has names to choose from")
    elif kind == "dxf":
        from tribrach_host.formats.alignment_dxf import read_polyline

        name, found, own = read_polyline(path, data, unit, name, page)
        max_kink = FULL  # a polyline's corners are meant
    else:
        found, equations, own = alignment_table.read_elements(path, data, unit)
    elements = joined(path, found, max_kink)
    stretches = alignment_equations.cut(path, equations, elements[0][0], sum(elements[-1][:2]))
    if profile_path:
        table = page.recode(profile_path, read_bytes(profile_path))
        given = alignment_table.read_vertices(profile_path, table, unit)
        vertices = alignment_equations.internal(profile_path, given, stretches)
    elif document:
        vertices = document.vertices(profile_name, stretches)
    heights = [] if vertices is None else segments(profile_path or path, vertices)
    return Alignment(name or Path(path).stem, elements, heights, stretches, shown_in(own))
