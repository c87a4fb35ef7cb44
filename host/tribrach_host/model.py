"""A survey as the importers give it and the exporters take it.

Lengths are integers of 0.01 mm and angles of 0.000001 gon, as in the firmware; None is unknown.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tribrach.workflows.codes.rules import Code
    from tribrach_host.linework.joining import Line
    from tribrach_host.quantities import Contour


@dataclass(slots=True)
class Point:
    id: str
    e: int | None
    n: int | None
    h: int | None = None
    code: str = ""
    kind: str = "control"  # control, design, station, measured or computed
    line: int | None = None  # where its file gives it
    standing: str = ""  # unchecked, overridden or in doubt; nothing if it is checked or was given
    grid: str = ""  # site or national, in a job that has points of both
    unit: str = field(default="m", compare=False)  # that its file gave it in
    numbered: bool = field(default=False, compare=False)  # its file gave it no id

    @property
    def qualities(self) -> dict[str, str]:
        """For formats that name their values."""
        return {
            key: text for key, text in (("standing", self.standing), ("grid", self.grid)) if text
        }

    @property
    def remark(self) -> str:
        return ", ".join(filter(None, (self.standing, self.grid and f"{self.grid} grid")))


PARTS = "hz", "distance", "height"  # what a shot can give


@dataclass(slots=True)
class Observation:
    """One shot, as read."""

    station: str | None
    target: str
    hz: int | None
    v: int | None
    slope: int | None
    hi: int | None
    ht: int | None
    setup: int = 0  # shots with the same number share one orientation of the circle
    grid_distance: int | None = None  # horizontal, reduced to the job's grid
    line: int | None = None
    ref: int = 0  # of its entry in a job
    unused: frozenset[str] = frozenset()  # those of PARTS that do not count
    turn: int = 0  # hz less what its file has
    implied: bool = False  # the circle reading in a backsight's record, which is no shot


@dataclass(slots=True)
class Problem:
    line: int | None
    message: str


@dataclass
class Survey:
    name: str
    points: list[Point] = field(default_factory=list)
    observations: list[Observation] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    raw: list[bytes] = field(default_factory=list)  # instrument lines, without their line ends
    epsg: int | None = None
    sigma_angle: int = 1000
    sigma_distance: int = 200
    sigma_ppm: int = 2
    other_grid: set[str] = field(default_factory=set)  # fixes that stay outside the site grid
    remarks: bool = False  # a point list and a drawing must carry the points' remarks
    contours: "list[Contour]" = field(default_factory=list)
    contour_interval: int | Fraction = 0
    break_lines: int = 0  # how many the contours follow
    codes: "list[Code]" = field(default_factory=list)  # none unless a code list was given
    sequence: list[Point] = field(default_factory=list)  # a job's coded points, as measured
    staked: set[str] = field(default_factory=set)  # the ids of the as-staked points
    lines: "list[Line]" = field(default_factory=list)
    lines_3d: bool = False  # a drawing's lines have heights, and chords for their arcs
    own_unit: str = "m"  # that its job works in, or that its file gave the points in
    unit: str = "m"  # of an export's lengths
    columns: str = ""  # of an exported point list, as letters such as PNEZD
    header: bool = True  # of an exported point list

    def is_index(self, contour: "Contour") -> bool:
        """Every fifth contour is drawn heavier."""
        return round(contour.height / self.contour_interval) % 5 == 0
