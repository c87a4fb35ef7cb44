"""Where a setup stands and how its circle is turned, and what speaks against it."""

from tribrach.core import FULL, HALF
from tribrach.core.geometry import RADIAN, inverse, length, signed
from tribrach.core.reduction import rise_over, to_grid, to_ground
from tribrach.job.checks import (
    CHECKED,
    DOUBT,
    FAIL,
    UNCHECKED,
    Check,
    Outcome,
    failures_first,
    judge,
    worst,
)
from tribrach.job.evidence import is_gross
from tribrach.job.point import CONTROL, Point
from tribrach.job.repeats import MAX_ROUNDS, agrees
from tribrach.job.setup import MAX_SIGHTS, Setup, Sight
from tribrach.job.sightings import Place, Sighting, excess, less, locate, mean, plus
from tribrach.job.trust import FAILED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.free_station import Solution
    from tribrach.job.checks import Position, Settings
    from tribrach.job.job import Job


class Ray:
    """The mean of a sight's shots, and its residuals: known less measured, or None."""

    v_hz: int | None = None
    v_distance: int | None = None
    v_height: int | None = None

    def __init__(self, sight: Sight) -> None:
        shot = mean(sight.shots)
        self.sight, self.at = sight, sight.at
        self.hz, self.dh = shot.hz or 0, shot.dh
        self.ground = self.distance = shot.distance  # the second is on the grid


class Result:
    """rays has one for each sight that is on."""

    place: Place | None = None
    solution: "Solution | None" = None  # a free station's
    status = ""  # of the search for a faulty sight of a free station
    suspect: str | None = None

    def __init__(self, setup: Setup, settings: "Settings") -> None:
        self.checks: list[Check] = []
        self.rays = [Ray(sight) for sight in setup.sights if sight.on]
        self.reduce(settings, setup.given[0] if setup.given else None)

    def reduce(self, settings: "Settings", east: int | None) -> None:
        """To the grid, from a station with this easting."""
        for ray in self.rays if settings["projection"] != "none" else ():
            if ray.ground is not None and ray.at:
                middle = ray.at[0] if east is None else (ray.at[0] + east) // 2
                ray.distance = to_grid(ray.ground, excess(settings, middle, ray.at[1], ray.at[2]))

    def ray(self, id: str | None) -> Ray | None:
        for ray in self.rays:
            if ray.sight.id == id:
                return ray
        return None

    def offset(self, ray: Ray) -> int | None:
        """How far a sight misses its point in plan."""
        if not (self.place and ray.at):
            return ray.v_distance and abs(ray.v_distance)
        reach = length(ray.at[0] - self.place.e, ray.at[1] - self.place.n)
        return length(round((ray.v_hz or 0) * RADIAN * reach), ray.v_distance or 0)


def _consensus(values: list[int], weights: list[float], limits: list[int]) -> int:
    """The weighted mean; of three or more values, without those that are far from the median."""
    middle = sorted(values)[len(values) // 2]
    total = weight = 0.0
    for value, w, limit in zip(values, weights, limits):
        if len(values) < 3 or abs(value - middle) <= limit:
            total, weight = total + (value - middle) * w, weight + w
    return middle + round(total / weight)


def _orient(setup: Setup, settings: "Settings", result: Result, at: "Position") -> int | None:
    turns, weights, limits, used = [], [], [], []
    for ray in result.rays:
        name = ray.sight.id
        if not ray.at:
            bearing, reach = setup.bearing or 0, ray.distance or 10_000_000
        elif ray.at[:2] == at[:2]:
            result.checks.append(Check(FAIL, "Backsight " + name, "It is at the station itself."))
            continue
        else:
            bearing, reach = inverse(at[:2], ray.at[:2])
            if ray.distance is not None:
                off = ray.v_distance = reach - ray.distance
                advice = "Check that it is %s, the station and the scale." % name
                judge(result.checks, off, settings["tol_distance"], "Backsight distance", advice)
                if is_gross(off, reach):
                    continue
        sigma = settings["sigma_centring"] / (reach * RADIAN)
        turns.append(bearing - ray.hz)
        weights.append(1.0 / (sigma * sigma + settings["sigma_angle"] ** 2))
        limits.append(round(3 * settings["tol_position"] / (reach * RADIAN)))
        used.append((ray, reach))
    if not turns:
        return setup.preset
    first = turns[0]
    turn = first + _consensus([signed(t - first) for t in turns], weights, limits)
    for (ray, reach), value in zip(used, turns):
        off = ray.v_hz = signed(value - turn)
        judge(
            result.checks, round(off * RADIAN * reach), settings["tol_position"],
            "Backsight direction", "%s is off sideways. Check the mark." % ray.sight.id,
        )  # fmt: skip
    return turn % FULL


def _rise(settings: "Settings", at: "Position", sight: Sight) -> int | None:
    """Height of a mark over the axis from its zenith alone, with the distance from coordinates."""
    shots = [shot.copy() for shot in sight.shots if (shot.zenith or 0) % HALF]
    if not (shots and sight.at):
        return None
    e, n, h = sight.at
    reach = to_ground(length(e - at[0], n - at[1]), excess(settings, (e + at[0]) // 2, n, h))
    for shot in shots:
        shot.dh = rise_over(reach, shot.zenith or 0)
    return less(mean(shots).dh, sight.pole)


def _axis(setup: Setup, settings: "Settings", result: Result, at: "Position") -> int | None:
    """Height of the instrument's axis: from the station if that is known, else from the sights."""
    axis = plus(at[2], setup.hi)
    marks = [(ray, ray.at[2]) for ray in result.rays if ray.at and ray.at[2] is not None]
    # A sight without a distance is often to a spire or a wall, where the pole's height is wrong.
    if axis is None and not [ray for ray, _ in marks if ray.dh is not None]:
        for ray, _ in marks:
            ray.dh = _rise(settings, at, ray.sight)
    heights = [(ray, h - ray.dh) for ray, h in marks if ray.dh is not None]
    if axis is None:
        if not heights:
            return None
        sigmas = [settings["sigma_angle"] * RADIAN * (ray.distance or 0) for ray, _ in heights]
        weights = [1.0 / (s * s + settings["sigma_distance"] ** 2) for s in sigmas]
        limits = [settings["tol_height"]] * len(heights)
        axis = _consensus([value for _, value in heights], weights, limits)
    for ray, value in heights:
        ray.v_height = value - axis
        advice = "%s: check instrument and target height." % ray.sight.id
        judge(result.checks, ray.v_height, settings["tol_height"], "Backsight height", advice)
    return axis


def solve(setup: Setup, settings: "Settings", examine: bool = False) -> Result:
    """`examine` adds the slower search for what is wrong with a free station."""
    result = Result(setup, settings)
    at, turn = setup.given, None
    if at:
        turn = _orient(setup, settings, result, at)
    elif len(result.rays) > 1 and setup.kind != "lost":
        from tribrach.job import free_station

        found = free_station.locate(setup, settings, result)
        if found:
            at, turn = (found.e, found.n, None), found.orientation
        if examine:
            free_station.examine(setup, settings, result)
    if at and turn is not None:
        result.place = Place(at[0], at[1], _axis(setup, settings, result, at), turn, 1, setup.hi)
    return result


def must_fail(setup: Setup, settings: "Settings", before: Result) -> bool:
    """Whether the result from before its newest sight already shows that a free station fails."""
    if setup.solved or not (setup.sights and before.place):
        return False
    if before.suspect:
        return is_gross(max([before.offset(ray) or 0 for ray in before.rays]), 0)
    new = setup.sights[-1]
    if before.status != "clean" or worst(before.checks) or not (new.on and new.at):
        return False
    shot = new.shots[0]
    at = locate(settings, before.place, shot)
    return bool(at and is_gross(length(at[0] - new.at[0], at[1] - new.at[1]), shot.distance or 0))


def _left_out(setup: Setup, settings: "Settings", result: Result) -> None:
    """A sight that was switched off or withdrawn still counts, unless the others outvote it."""
    place = result.place
    if not place or len(result.rays) > (1 if setup.given else 2):
        return
    for sight in [sight for sight in setup.sights if not sight.on] + setup.dropped:
        if not sight.at or sight.at[:2] == (place.e, place.n):
            continue
        shot, (e, n, h) = mean(sight.shots), sight.at
        bearing, reach = inverse((place.e, place.n), (e, n))
        along = less(shot.distance, to_ground(reach, excess(settings, e, n, h))) or 0
        aside = round(signed(bearing - place.orientation - (shot.hz or 0)) * RADIAN * reach)
        if not is_gross(along, reach):
            advice = "It disagrees, and too few are left to say who is right. Sight another."
            title, limit = "Left out: " + sight.id, settings["tol_position"]
            level = [ray for ray in result.rays if ray.v_height is not None]
            if judge(result.checks, length(along, aside), limit, title, advice) and not level:
                up = less(h, plus(place.axis, shot.dh))
                judge(result.checks, up, settings["tol_height"], title, advice)


def review(setup: Setup, settings: "Settings") -> Result:
    """Solve and examine the setup, which keeps what was found. The worst check comes first."""
    result = solve(setup, settings, True)
    _left_out(setup, settings, result)
    result.checks = failures_first(result.checks)
    setup.solved, setup.solution, setup.checks = True, result.place, result.checks
    # One direction always fits, so it takes a second one, or a distance.
    rays, found = result.rays, result.solution
    if setup.given:
        redundant = bool(rays[1:] or [ray for ray in rays if ray.v_distance is not None])
    else:
        redundant = bool(found and (found.redundancy or setup.method == "helmert"))
    setup.grade = CHECKED if redundant else UNCHECKED
    if [check for check in result.checks if check.is_evidence]:
        setup.grade = DOUBT
    return result


def _take_new(job: "Job", setup: Setup, sight: Sight, point: Point | None) -> None:
    trust, ref = setup.trust, sight.shots[0].ref
    if point:
        sight.at, sight.ref, sight.control = point.at, point.ref, point.kind == CONTROL
        job.rest(setup, point)
        if setup.given and not sight.reach:
            factor = excess(job.settings, point.e, point.n, point.h)
            away = length(point.e - setup.given[0], point.n - setup.given[1])
            sight.reach = to_ground(away, factor)
    if sight.shots[0].distance:
        setup.dropped = [old for old in setup.dropped if old.id != sight.id]
    else:  # it does not answer for the distance and the height of one that was withdrawn
        setup.dropped = [s for s in setup.dropped if s.id != sight.id or s.shots[0].distance]
    setup.sights.append(sight)
    setup.changed()
    if not trust.count and not setup.sights[1:]:
        trust.doubt = None  # nothing rests on what went before
    if not trust.doubt or (setup.sights[1:] and setup.graded(job.settings) == CHECKED):
        trust.passed(ref, True)


def add_sight(
    job: "Job", setup: Setup, outcome: Outcome, sighting: Sighting, point: Point | None
) -> None:
    """Take the shot as a backsight, or as a sight of a free station."""
    id, outcome.kind = outcome.id or "", "sight"
    sight = setup.sight(id)
    known = point is not None and point.e is not None
    if sighting.hz is None:
        outcome.fail("No direction", "The shot has no Hz. Measure again.")
    elif sight:
        outcome.moved = not agrees(outcome.checks, job.settings, sight.shots, sighting)
        if outcome.moved:
            setup.trust.suspect(FAILED, "The check on %s failed." % id, setup.trust.good)
        elif not outcome.checks:
            setup.trust.passed(outcome.ref)
        if not outcome.moved and len(sight.shots) < MAX_ROUNDS:
            sight.shots.append(sighting)
            setup.changed()
    elif id == setup.station or not (known or (setup.bearing is not None and not setup.sights)):
        outcome.fail("Not a known point", "%s cannot orient this station." % id)
    elif len(setup.sights) >= MAX_SIGHTS:
        outcome.warn("Too many sights", "At most %d are used." % MAX_SIGHTS)
    else:
        sight = Sight(id, sighting, less(outcome.ht, (outcome.hi or 0) - (setup.hi or 0)))
        _take_new(job, setup, sight, point if known else None)
    if setup.given:  # a free station is solved only when it is looked at
        outcome.standing = setup.standing(job.settings, outcome.ref)
    else:
        outcome.standing = UNCHECKED
