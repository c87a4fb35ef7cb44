"""Everything that a traverse's printed sheet shows. Units are those of the core."""

from typing import TYPE_CHECKING

from tribrach.core import MM, SurveyError, divide
from tribrach.core.forecast_traverse import propagate
from tribrach.core.geometry import length
from tribrach.core.traverse_limits import CHECKS
from tribrach.job.checks import FAIL, Check, amount
from tribrach.job.job import Job
from tribrach.job.sightings import excess
from tribrach.workflows.traverse.rules.closure import Closure
from tribrach.workflows.traverse.rules.disputes import Suspect, disputed
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import Ending, Row, Traverse, load, name, traverses
from tribrach.workflows.traverse.rules.suspects import suspects

if TYPE_CHECKING:
    from tribrach.job.checks import Position, Settings


_MOST_SUSPECTS = 6
_ONLY_LENGTH = ["along"], ["linear"]


def on_all_legs(kind: str, size: int) -> str:
    """A suspect that has no station. The size of a "utm" one is in ppm."""
    if kind == "utm":
        return f"the UTM scale, which is not applied (projection=utm gives {size:+d} ppm)"
    return f"the prism constant on all legs ({divide(size, MM):+d} mm on each would close it)"


def _missing_scale(closure: Closure) -> int | None:
    """In ppm: the UTM scale, where the job has none and that alone explains the misclosure."""
    settings, figures = closure.settings, closure.figures
    start, end = closure.traverse.start, closure.traverse.end
    if settings["projection"] != "none" or not end or closure.exceeded not in _ONLY_LENGTH:
        return None
    scale = excess(settings | {"projection": "utm"}, (start[0] + end[0]) // 2, start[1], start[2])
    along = figures.along or 0
    left = along - scale * length(end[0] - start[0], end[1] - start[1])
    return round(scale * 1e6) if abs(left) < abs(along) / 3 else None


def _blunder(kind: str, ids: list[str], size: int, settings: "Settings") -> str:
    if not ids:
        return on_all_legs(kind, size)
    return (
        f"the {kind} {'at' if kind == 'angle' else 'from'} {' to '.join(ids)}"
        f" ({amount(size, 'angle' if kind == 'angle' else 'length', settings)} would close it)"
    )


class Station:
    """A station, and the leg that leaves it. Whatever is not known is None.

    fore and back are that leg's ground distances from this end and the other, leg is their mean
    on the grid, and rise the mean height difference.
    position and bearing are adjusted, and shift is what that adds to this leg's (E, N, H).
    errors are standard errors after adjustment, along and across the chord (east and north in a
    loop), and sigma is the point error; the known ends and an open traverse's stations have only
    sigma, 0 at a known point. setups holds the refs of its setups, the one that counts first.
    """

    angle_correction: int | None = None
    back: int | None = None
    leg: int | None = None
    rise: int | None = None
    bearing: int | None = None
    position: "Position | None" = None
    shift: "Position | None" = None
    errors: tuple[int, int] | None = None
    sigma: int | None = None

    def __init__(self, id: str, row: Row) -> None:
        self.id = id
        self.setups = [occupation.ref for occupation in row.occupations]
        self.hi = row.occupations[0].hi if row.occupations else None
        self.angle, self.fore = row.angle, row.fore


class Sheet:
    """status is "running", "accepted" or "abandoned", and ref the entry that began the traverse.

    kind is "connected", "one bearing tie", "coordinates only", "loop" or "open". misclosures has
    (name, value, limit or None, whether it is exceeded) for each that is checked. The verdict is by
    today's limits; verdict_accepted is by those that held at the acceptance. suspects and disputed
    hold (kind, station ids, size). problem says why there is no closure, if there is none.
    """

    kind = verdict = "open"
    problem = ""
    total = 0
    ratio: int | None = None
    least_ratio: int | None = None
    end_error: int | None = None
    middle_error: int | None = None

    def __init__(self, job: Job, state: Traverse) -> None:
        self.number, self.ref = state.number, state.ref
        self.rule: str = job.settings["traverse_rule"]
        ended = state.ended or Ending("running", 0)
        self.status, self.accepted = ended.status, ended.status == "accepted"
        self.verdict_accepted, self.overridden = ended.verdict, ended.overridden
        ties = state.backsight, state.reference
        self.backsight, self.reference = [name(job, tie) if tie else None for tie in ties]
        self.misclosures: list[tuple[str, int, int | None, bool]] = []
        self.suspects: list[tuple[str, list[str], int]] = []
        self.stations: list[Station] = []
        rows = Rows(job, state)
        for row in rows.each():
            if self.stations:
                last = self.stations[-1]
                last.back, last.leg, last.rise = row.back, row.leg, row.rise
            self.stations.append(Station(name(job, row), row))
        if not self.backsight:
            self.stations[0].angle = None
        self.disputed = self._named(disputed(rows))
        try:
            closure = Closure(job, state)
        except SurveyError as error:
            self.problem = str(error)
            return
        self._judge(closure)
        self.suspects = self._named(suspects(rows, closure)[1])
        if ppm := _missing_scale(closure):
            self.suspects.insert(0, ("utm", [], ppm))
        if closure.oriented:
            self._adjust(closure)

    def failures(self, settings: "Settings") -> list[Check]:
        """One for each misclosure that is over its limit. The first names the blunder."""
        blunders = [_blunder(*suspect, settings) for suspect in self.suspects]
        advice = f"It closes on {self.stations[-1].id}."
        blame = f" Suspect: {' or '.join(blunders[:_MOST_SUSPECTS])}." * bool(blunders)
        found: list[Check] = []
        for key, value, limit, exceeded in self.misclosures:
            if exceeded:
                title = f"Traverse {self.number}, misclosure, {key}"
                unit = "angle" if key == "angular" else "length"
                found.append(Check(FAIL, title, advice + blame * (not found), value, limit, unit))
        return found

    def _named(self, found: list[Suspect]) -> list[tuple[str, list[str], int]]:
        ids = [station.id for station in self.stations]
        count = {"prism": 0, "angle": 1}
        return [(s.kind, ids[s.station : s.station + count.get(s.kind, 2)], s.size) for s in found]

    def _judge(self, closure: Closure) -> None:
        traverse = closure.figures
        if traverse.end:
            kinds = ("coordinates only", "one bearing tie", "connected")
            self.kind = "loop" if traverse.is_loop else kinds[traverse.ties]
        self.verdict, self.total = closure.verdict, traverse.total
        self.ratio, self.least_ratio = traverse.ratio, closure.least_ratio
        self.end_error, middle = closure.forecast()
        self.middle_error = middle if traverse.end else None
        for key in CHECKS:
            value = getattr(traverse, key)
            if value is not None:
                row = key, value, closure.limits.get(key), key in closure.exceeded
                self.misclosures.append(row)

    def _adjust(self, closure: Closure) -> None:
        traverse, stations = closure.figures, self.stations
        count, angular = len(traverse.angles), traverse.angular
        for i in range(count if angular is not None else 0):
            share = divide((angular or 0) * (i + 1), count) - divide((angular or 0) * i, count)
            stations[i + closure.offset].angle_correction = share
        points = []
        for station, (at, _, fore) in zip(stations, closure.stations(), strict=False):
            station.position, station.bearing = at, fore
            points.append((at[0], at[1]))
        last = len(points) - 1
        for station, leg in zip(stations, traverse.legs, strict=False):
            station.leg = leg
            if traverse.misclosure:
                ve, vn = [divide(v * leg, traverse.total) for v in traverse.misclosure]
                vh = traverse.height and divide(traverse.height * leg, traverse.total)
                station.shift = ve, vn, vh
        mirror = traverse.back is None and traverse.fore is not None
        accuracy = closure.accuracy()
        for i, station in enumerate(stations[: last + 1]):
            if not i or (traverse.end and i == last):
                station.sigma = 0
            elif not traverse.end:
                station.sigma = length(*propagate(points[: i + 1], *accuracy, ties=1)[:2])
            else:
                ties = traverse.ties or int(traverse.is_loop and angular is None)
                line, at_i = (points[::-1], last - i) if mirror else (points, i)
                station.errors = propagate(line, *accuracy, ties=ties, station=at_i)[2:]
                station.sigma = length(*station.errors)


def sheet(job: Job, number: int) -> Sheet | None:
    state = load(job, number)
    return Sheet(job, state) if state else None


def sheets(job: Job) -> list[Sheet]:
    """Of every traverse of the job, in order."""
    found = [sheet(job, number + 1) for number in range(traverses(job).count)]
    return [one for one in found if one]
