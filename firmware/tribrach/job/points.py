"""The job's points.

A measured point is kept as its sightings, relative to their setups. Its coordinates follow when
it is looked up, so a better orientation or an adjusted station carries its side shots along.

A fix is kept in the national grid, and taken to the site grid when it is looked up. So one
calibration holds for all fixes, whenever it was made, and for none of them twice.
"""

from struct import pack

from tribrach.core import SurveyError, divide
from tribrach.job.checks import DOUBT, UNCHECKED
from tribrach.job.point import DESIGN, MEASURED, STAKED, STATION, Fixed, Point, decode, encode_shot
from tribrach.job.setup import Setup
from tribrach.job.sightings import Place, Sighting, locate, mean
from tribrach.job.site import Pair, Site
from tribrach.job.trust import within
from tribrach.store.index import LISTS, Index

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.job.checks import Position, Settings
    from tribrach.job.transformation import Transformation


# Two lists in the index for job.nearest: (east, north, ref) of each design point as it was given,
# and the ref of each that was ticked off. East and north are in cells of 2 ** CELL, or 16 cm.
CELLS, TICKS = LISTS
CELL = 14
RENAMED = 0  # among the ticks: some point has no longer the id that its entry gave it


class Points:
    # Reads a sighting from the journal, so that a record need hold only its ref.
    recall: "Callable[[int, str], Sighting] | None" = None

    def __init__(self, index: Index, settings: "Settings", site: Site) -> None:
        self.index = index
        self.settings = settings
        self.site = site
        self.setup: Setup | None = None  # the open one, whose place may still change
        self._place_ref, self._recalled = -1, Sighting(-1, -1, None, None, None, None)
        self._place: Place | None = None
        self._standings: list[int] = []  # of that setup: its own, and then its spans
        self._fit: "Transformation | None" = None
        self._fit_for: object = None  # the pairs and the setup's place that it was made with

    def get(self, id: str, data: bytes = b"") -> Point | None:
        """`data` is its record, if the caller has that already."""
        data = data or (self.index.get(id) if id >= " " else b"")
        if not data:
            return None
        point = decode(id, data)
        if point.foot and self.recall:
            if self._recalled.ref != point.ref:
                self._recalled = self.recall(point.ref, point.foot)
            point.sightings.append(self._recalled.copy())
        if point.sightings:
            self._resolve(point)
        elif point.fixed and point.fixed.national and not self.site.defines(point.ref):
            fit = self.calibration()
            if fit:
                point.standing = max(point.own, fit.standing(point.at))
                (point.e, point.n, point.h), point.on_site = fit.to_site(point.at), True
        if point.levelled:
            point.h, point.standing = point.levelled[0], max(point.standing, point.levelled[1])
        return point

    def known(self, id: str) -> Point:
        """A point that has coordinates, or SurveyError."""
        point = self.get(id)
        if not point or point.e is None:
            raise SurveyError("%s has no coordinates" % id)
        return point

    def trace(self, id: str, ref: int) -> Point | None:
        """The point that the entry at ref made, even under another id now; else that of the id."""
        point = self.get(id)
        if point and point.ref == ref:
            return point
        # The index escapes these two bytes, so only a run without them can be searched for.
        marker = max(pack("<I", ref).replace(b"\x1b", b"\n").split(b"\n"), key=len)
        for name in self.index.keys(marker, lambda key, data: _is_of(key, data, ref)):
            found = self.get(name)
            if found and found.ref == ref:
                return found
        return point

    def put(self, point: Point) -> None:
        self._fit_for = None
        self.index.put(point.id, point.encode())
        if point.kind == DESIGN and point.e is not None:
            if point.flags & STAKED:
                self.index.extend(TICKS, pack("<i", point.ref))
            else:
                self.index.extend(CELLS, pack("<3i", point.e >> CELL, point.n >> CELL, point.ref))

    def put_shot(self, id: str, sighting: Sighting, code: str, own: int) -> None:
        """A new point whose sighting `recall` gives again."""
        self.index.put(id, encode_shot(sighting.ref, self.settings["foot"], code, own))
        self._recalled = sighting

    def put_fix(self, id: str, ref: int, code: str, fixed: Fixed, own: int) -> None:
        point = Point(id, MEASURED, ref, code)
        point.fixed, point.own, self.site.has_fixes = fixed, own, True
        self.index.put(id, point.encode())

    def remove(self, id: str) -> None:
        self.index.put(id, b"")
        self.index.extend(TICKS, pack("<i", RENAMED))

    def place(self, ref: int) -> Place | None:
        if self.setup and self.setup.ref == ref:
            return self.setup.place(self.settings)
        if self._place_ref != ref:
            text = self.index.get("\x01%x" % ref)
            values: "list[Any]" = [int(v) if v else None for v in text.split(b",")]
            count = len(Place.FIELDS)
            self._place = None if values[0] is None else Place(*values[:count])
            self._place_ref, self._standings = ref, values[count:] or [UNCHECKED]
        return self._place

    def standings(self, ref: int) -> list[int]:
        """Of a closed setup: its own standing, and then the spans in which it was worse."""
        self.place(ref)
        return self._standings

    def standing(self, shot: Sighting) -> int:
        """As its setup has it."""
        if self.setup and self.setup.ref == shot.setup:
            return self.setup.standing(self.settings, shot.ref)
        standings = self.standings(shot.setup)
        return max(standings[0], within(standings[1:], shot.ref)) if standings[1:] else standings[0]

    def set_place(self, ref: int, place: Place | None, standings: list[int]) -> None:
        """Fix where a closed setup stood. Its points move with it."""
        values = [getattr(place, name) if place else None for name in Place.FIELDS] + standings
        text = ",".join(["" if v is None else "%d" % v for v in values])
        self.index.put("\x01%x" % ref, text.encode())
        self._place_ref, self._place, self._standings, self._fit_for = ref, place, standings, None

    def paired(self, pairs: list[Pair]) -> list[tuple[Point | None, Point | None]]:
        """The (national, site) points of each pair; None in place of one that the job has lost."""
        found = []
        for pair in pairs:  # a comprehension would take stack
            national = self.trace(pair.national, pair.national_ref)
            found.append((national, self.trace(pair.site, pair.site_ref)))
        return found

    def calibration(self) -> "Transformation | None":
        """The transformation that fixes go through, if there is one."""
        if not self.site.applies(self.settings):
            return None
        basis = self.site.pairs, self.setup and self.setup.place(self.settings)
        if self._fit_for != basis:
            from tribrach.job.transformation import fitted

            # The fit looks its own points up, and must find no calibration meanwhile.
            self._fit_for, self._fit = basis, None
            self._fit = fitted(self.paired(self.site.pairs), self.settings, self.site.disputed)
        return self._fit

    def put_away(self, stays: "Callable[[object], bool]") -> None:
        if self._fit and not stays(self._fit):
            self._fit = self._fit_for = None

    def on_site(self, fixed: Fixed) -> "Position":
        """A fix in the job's grid."""
        fit = self.calibration() if fixed.national else None
        return fit.to_site(fixed.at) if fit else fixed.at

    def _resolve(self, point: Point) -> None:
        """The mean over the setups that agree with the first, and the best of their standings."""
        found: "list[Position]" = []
        done, best, against = [], DOUBT, DOUBT + 1
        for sighting in point.sightings:
            ref = sighting.setup
            if ref in done:
                continue
            done.append(ref)
            polar = mean([s for s in point.sightings if s.setup == ref])
            place = self.place(ref)
            if place and point.kind == STATION and place.hi is not None:
                polar = polar.copy()
                polar.dh = -place.hi
            at = locate(self.settings, place, polar)
            if at and found and self._apart(found[0], at):
                point.astray, against = True, min(against, self.standing(sighting))
            elif at:
                found.append(at)
                best = min(best, self.standing(sighting))
        # A setup that disagrees spoils the point, unless it is itself the one in doubt.
        point.standing = DOUBT if against < DOUBT else max(point.own, best if found else UNCHECKED)
        if len(found) == 1:
            point.e, point.n, point.h = found[0]
        elif found:
            columns = [[v for v in column if v is not None] for column in zip(*found)]
            point.e, point.n, point.h = [divide(sum(c), len(c)) if c else None for c in columns]

    def _apart(self, a: "Position", b: "Position") -> bool:
        if (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 > self.settings["tol_position"] ** 2:
            return True
        return not (a[2] is None or b[2] is None or abs(a[2] - b[2]) <= self.settings["tol_height"])


def _is_of(key: str, data: bytes, ref: int) -> bool:
    return key >= " " and bool(data) and decode(key, data).ref == ref
