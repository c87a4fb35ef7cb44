"""An alignment with its profile, from LandXML or from tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from tribrach.core import MGON, MM, SurveyError, alignment, divide, profile
from tribrach.core.units import format_length
from tribrach_host.errors import FileError
from tribrach_host.formats import alignment_table
from tribrach_host.formats.alignment_checks import Element, Segment, joined, segments
from tribrach_host.formats.alignment_landxml import Document
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.collector import MAX_POINTS
from tribrach_host.formats.importing import detect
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


@dataclass(frozen=True)
class Alignment:
    name: str
    elements: list[Element]
    profile: list[Segment]

    @property
    def span(self) -> tuple[int, int]:
        return self.elements[0][0], self.elements[-1][0] + self.elements[-1][1]

    def _level(self, chainage: int) -> tuple[int | None, int | None]:
        covered = alignment.find(self.profile, chainage)
        return profile.level([covered], chainage) if covered else (None, None)

    def at(self, chainage: int, offset: int = 0) -> Place:
        if alignment.find(self.elements, chainage) is None:
            given, start, end = map(format_length, (chainage, *self.span))
            raise SurveyError(f"chainage {given} is outside the alignment, {start} to {end} m")
        position = alignment.point(self.elements, chainage, offset)
        return Place(chainage, offset, *position, *self._level(chainage))

    def locate(self, position: tuple[int, int]) -> Place:
        chainage, offset = alignment.locate(self.elements, position)
        start, end = self.span
        bearing = alignment.point(self.elements, min(max(chainage, start), end))[2]
        return Place(chainage, offset, *position, bearing, *self._level(chainage))

    def chainages(self, interval: int, start: int | None, end: int | None) -> list[int]:
        """Both ends, each multiple of the interval, and each start of an element."""
        start = self.span[0] if start is None else start
        end = self.span[1] if end is None else end
        if start > end:
            raise SurveyError("the first chainage lies after the last")
        multiples = range(-(-start // interval) * interval, end + 1, interval)
        if len(multiples) > MAX_POINTS:
            raise SurveyError(f"the interval gives more than {MAX_POINTS:,} points")
        joints = [element[0] for element in self.elements if start < element[0] < end]
        # One for each millimetre, since a point is named after its chainage.
        once = {divide(value, MM): value for value in (*joints, start, end, *multiples)}
        return sorted(once.values())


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
    data, vertices = page.recode(path, read_bytes(path)), None
    if kind == "landxml":
        document = Document(path, data, unit, name)
        name, found = document.name, document.elements()
        page.review(path, data, [(document.line, name)])
        if not profile_path:
            vertices = document.vertices(profile_name)
    elif name or profile_name:
        raise FileError(path, None, "only a LandXML file has names to choose from")
    else:
        found = alignment_table.read_elements(path, data, unit)
    if profile_path:
        table = page.recode(profile_path, read_bytes(profile_path))
        vertices = alignment_table.read_vertices(profile_path, table, unit)
    heights = [] if vertices is None else segments(profile_path or path, vertices)
    return Alignment(name or Path(path).stem, joined(path, found, max_kink), heights)
