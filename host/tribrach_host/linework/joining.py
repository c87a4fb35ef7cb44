"""A survey's lines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from tribrach.job.checks import STANDINGS
from tribrach.workflows.codes.rules import Code, built_in
from tribrach.workflows.codes.rules.lines import Strings
from tribrach_host.formats.notes import note
from tribrach_host.linework.arcs import Side, Vertex, bulge, place
from tribrach_host.model import Point, Survey


@dataclass(frozen=True)
class Line:
    string: str  # such as KERB1
    code: Code
    sides: list[Side]

    @property
    def closed(self) -> bool:
        return self.sides[0].start is self.sides[-1].end

    @property
    def points(self) -> list[Point]:
        """Each once."""
        return [side.start for side in self.sides] + [self.sides[-1].end] * (not self.closed)

    @property
    def name(self) -> str:
        return f"{self.string} from {self.sides[0].start.id}"

    @property
    def standing(self) -> str:
        """The worst of its points."""
        return max((point.standing for point in self.points), key=["", *STANDINGS].index)

    def is_of(self, code: str) -> bool:
        """KERB stands for all its strings, and KERB1 for one."""
        return code.upper() in (self.string, self.code.name.upper())

    def path(self) -> list[Vertex]:
        """With arcs as chords. A closed line repeats its first vertex."""
        first = self.sides[0].start
        found = [(*place(first), first.h)]
        for side in self.sides:
            found += [*side.between(), (*place(side.end), side.end.h)]
        return found


@dataclass
class _Run:
    string: str
    code: Code
    points: list[Point] = field(default_factory=list)
    arcs: set[int] = field(default_factory=set)  # the indices of the points marked A
    closed: bool = False


def rule(survey: Survey) -> Strings:
    return Strings(survey.codes or built_in())


def first_code(strings: Strings, text: str) -> Code | None:
    return strings.code(text.split()[0]) if text.strip() else None


def has_code(strings: Strings, text: str, wanted: str) -> bool:
    """A listed name, such as KERB, also stands for KERB1 and for KERB B."""
    words = [w for i, w in enumerate(text.upper().split()) if not i or w not in tuple("BECA")]
    names = {name for w in words if (code := strings.code(w)) for name in (w, code.name.upper())}
    return text == wanted or wanted.upper() in names


def _runs(survey: Survey) -> list[_Run]:
    """Control, design and surveyed points keep apart, and so do the points of two grids.

    An as-staked point only has the code of its design point, and joins nothing.
    """
    rules: dict[tuple[str, bool], Strings] = {}
    latest: dict[tuple[tuple[str, bool], str], _Run] = {}
    runs = []
    for point in survey.sequence or survey.points:
        if not point.code or point.id in survey.staked:
            continue
        group = point.kind if point.kind in ("control", "design") else "", point.grid == "national"
        if group not in rules:
            rules[group] = rule(survey)
        for step in rules[group].steps(point.code):
            if step.begins:
                runs.append(_Run(step.string, step.code))
                latest[group, step.string] = runs[-1]
            run = latest[group, step.string]
            # A point that names its string twice is one corner, and so is a start shot again.
            last = run.points[-1] if run.points else None
            if not last or point.e is None or (last.e, last.n) != (point.e, point.n):
                run.points.append(point)
            if step.arc:
                run.arcs.add(len(run.points) - 1)
            run.closed = run.closed or step.closes
    return runs


def _sides(run: _Run, straightened: list[str]) -> list[Side | None]:
    """None for a side with an end that has no position."""
    points = run.points
    if run.closed and len(points) > 3 and _same_place(points[0], points[-1]):
        points = points[:-1]
    count = len(points)
    closed = run.closed and count > 2
    bulges: dict[int, float] = {}
    for i in sorted(run.arcs - {count}):
        before, at, after = trio = [points[(i + step) % count] for step in (-1, 0, 1)]
        pair: list[float | None] = [None]
        if (closed or 0 < i < count - 1) and all(point.e is not None for point in trio):
            a, b, c = place(before), place(at), place(after)
            pair = [bulge(a, b, c), bulge(b, c, a)]
        if None in pair:
            straightened.append(at.id)
            continue
        for side, value in zip(((i - 1) % count, i), pair, strict=True):
            bulges.setdefault(side, value or 0.0)
    ends = [(points[i], points[(i + 1) % count]) for i in range(count - (not closed))]
    return [
        None if a.e is None or b.e is None else Side(a, b, bulges.get(i, 0.0))
        for i, (a, b) in enumerate(ends)
    ]


def _same_place(a: Point, b: Point) -> bool:
    return a.e is not None and (a.e, a.n) == (b.e, b.n)


def _pieces(string: str, code: Code, sides: list[Side | None]) -> Iterator[Line]:
    """What is left between the gaps. A closed line with a gap goes on through its first point."""
    if None in sides and sides[0] and sides[-1] and sides[0].start is sides[-1].end:
        gap = sides.index(None)
        sides = sides[gap:] + sides[:gap]
    for whole, some in groupby(sides, bool):
        if whole:
            yield Line(string, code, list(filter(None, some)))


def within(lines: Iterable[Line], points: Iterable[Point]) -> list[Line]:
    """The parts of the lines that run between these points."""
    ids = {point.id for point in points}
    return [
        piece
        for line in lines
        for piece in _pieces(
            line.string,
            line.code,
            [s if {s.start.id, s.end.id} <= ids else None for s in line.sides],
        )
    ]


def join(survey: Survey, noting: bool = True) -> list[Line]:
    """What cannot be drawn as it was coded is noted among the survey's problems."""
    lines: list[Line] = []
    lone, gaps = [], []
    straightened: list[str] = []
    for run in _runs(survey):
        lines += _pieces(run.string, run.code, _sides(run, straightened))
        if len(run.points) > 1:
            gaps += [point.id for point in run.points if point.e is None]
        else:
            lone.append(run.points[0].id)
    if noting:
        note(survey, "a line has a gap, for lack of a position, at", gaps)
        note(survey, "drawn straight, as it and its neighbours give no arc", straightened)
        note(survey, "alone on its line, and so only a point", lone if survey.codes else [])
    return lines
