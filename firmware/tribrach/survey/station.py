"""Where a setup stands and how its circle is turned, and what speaks against it."""

from tribrach.core import FULL, HALF, SurveyError
from tribrach.core.geometry import RADIAN, inverse, length, signed
from tribrach.core.reduction import rise_over, to_grid, to_ground
from tribrach.resident import age
from tribrach.survey.checks import FAIL, failures_first, judge, notice
from tribrach.survey.points import excess, mean

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Check, Outcome, Settings
    from tribrach.survey.job import Entry, Job
    from tribrach.survey.points import Place
    from tribrach.survey.setup import Setup


def is_gross(off: int, reach: int) -> bool:
    """A backsight's distance that is off by 0.5 m + 0.2 % is to another point."""
    return abs(off) > 50_000 + reach // 500


class Result:
    """rows has [sight, hz, grid distance, dh] for each sight that is on, and residuals has
    [direction, distance, height] for it by id: known less measured, or None."""

    place: "Place | None" = None
    solution: "Any" = None  # a free station's, from the core
    status = ""  # of the search for a faulty sight of a free station
    suspect: str | None = None

    def __init__(self, setup: "Setup", settings: "Settings") -> None:
        self.checks: "list[Check]" = []
        self.residuals: "dict[str, list[Any]]" = {}
        self.rows: "list[list[Any]]" = []
        for sight in setup.sights:
            if sight["on"]:
                self.residuals[sight["id"]] = [None, None, None]
                self.rows.append([sight] + mean(sight["shots"]))
        self.reduce(settings, setup.given[0] if setup.given else None)

    def reduce(self, settings: "Settings", east: int | None) -> None:
        for row in self.rows:
            sight = row[0]
            if row[2] is not None and sight["e"] is not None and settings["projection"] != "none":
                middle = sight["e"] if east is None else (sight["e"] + east) // 2
                row[2] = to_grid(mean(sight["shots"])[1], excess(settings, middle, sight["h"]))

    def offset(self, id: str) -> int | None:
        """How far a sight misses its point in plan."""
        turn, along, _ = self.residuals[id]
        sight = [row[0] for row in self.rows if row[0]["id"] == id][0]
        if not self.place or sight["e"] is None:
            return along and abs(along)
        reach = length(sight["e"] - self.place[0], sight["n"] - self.place[1])
        return length(round((turn or 0) * RADIAN * reach), along or 0)


def accuracy(settings: "Settings") -> tuple[int, int, int, int]:
    s = settings
    return s["sigma_angle"], s["sigma_distance"], s["sigma_ppm"], s["sigma_centring"]


def _consensus(values: list[int], weights: list[float], limits: list[int]) -> int:
    """The weighted mean; of three or more values, without those that are far from the median."""
    middle = sorted(values)[len(values) // 2]
    total = weight = 0.0
    for value, w, limit in zip(values, weights, limits):
        if len(values) < 3 or abs(value - middle) <= limit:
            total, weight = total + (value - middle) * w, weight + w
    return middle + round(total / weight)


def _orient(setup: "Setup", settings: "Settings", result: Result, at: "list[Any]") -> int | None:
    turns, weights, limits, reaches = [], [], [], []
    for sight, hz, distance, _ in result.rows:
        name = sight["id"]
        if sight["e"] is None:
            bearing, reach = setup.bearing or 0, distance or 10_000_000
        elif (sight["e"], sight["n"]) == (at[0], at[1]):
            result.checks.append(notice(FAIL, "Backsight " + name, "It is at the station itself."))
            continue
        else:
            bearing, reach = inverse((at[0], at[1]), (sight["e"], sight["n"]))
            if distance is not None:
                off = result.residuals[name][1] = reach - distance
                advice = "Check that it is %s, the station and the scale." % name
                judge(result.checks, off, settings["tol_distance"], "Backsight distance", advice)
                if is_gross(off, reach):
                    continue
        sigma = settings["sigma_centring"] / (reach * RADIAN)
        turns.append(bearing - hz)
        weights.append(1.0 / (sigma * sigma + settings["sigma_angle"] ** 2))
        limits.append(round(3 * settings["tol_position"] / (reach * RADIAN)))
        reaches.append((name, reach))
    if not turns:
        return setup.preset
    first = turns[0]
    turn = first + _consensus([signed(t - first) for t in turns], weights, limits)
    for (name, reach), value in zip(reaches, turns):
        off = result.residuals[name][0] = signed(value - turn)
        judge(
            result.checks, round(off * RADIAN * reach), settings["tol_position"],
            "Backsight direction", "%s is off sideways. Check the mark." % name,
        )  # fmt: skip
    return turn % FULL


def _rise(settings: "Settings", at: "list[Any]", sight: "dict[str, Any]") -> int | None:
    """Height of a mark over the axis from its zenith alone, with the distance from coordinates."""
    shots = [shot for shot in sight["shots"] if (shot[3] or 0) % HALF]
    if not shots or sight["pole"] is None:
        return None
    reach = length(sight["e"] - at[0], sight["n"] - at[1])
    reach = to_ground(reach, excess(settings, (sight["e"] + at[0]) // 2, sight["h"]))
    rises = [shot[:5] + [rise_over(reach, shot[3])] for shot in shots]
    return mean(rises)[2] - sight["pole"]


def _axis(setup: "Setup", settings: "Settings", result: Result, at: "list[Any]") -> int | None:
    """Height of the instrument's axis: from the station if that is known, else from the sights."""
    known = setup.given and setup.given[2] is not None and setup.hi is not None
    # A sight without a distance is often to a spire or a wall, where the pole's height is wrong.
    if not known and not [r for r in result.rows if r[0]["h"] is not None and r[3] is not None]:
        for row in result.rows:
            if row[0]["h"] is not None:
                row[3] = _rise(settings, at, row[0])
    rows = [r for r in result.rows if r[0]["h"] is not None and r[3] is not None]
    values = [r[0]["h"] - r[3] for r in rows]
    if known:
        axis = at[2] + setup.hi
    elif rows:
        sigmas = [settings["sigma_angle"] * RADIAN * (r[2] or 0) for r in rows]
        weights = [1.0 / (s * s + settings["sigma_distance"] ** 2) for s in sigmas]
        axis = _consensus(values, weights, [settings["tol_height"]] * len(rows))
    else:
        return None
    for row, value in zip(rows, values):
        name = row[0]["id"]
        off = result.residuals[name][2] = value - axis
        advice = "%s: check instrument and target height." % name
        judge(result.checks, off, settings["tol_height"], "Backsight height", advice)
    return axis


def solve(setup: "Setup", settings: "Settings") -> Result:
    result = Result(setup, settings)
    at = setup.given
    if at:
        turn = _orient(setup, settings, result, at)
    elif len(result.rows) > 1 and setup.kind != "lost":
        from tribrach.survey.free_station import locate

        at, turn = locate(setup, settings, result)
    if at and turn is not None:
        result.place = [at[0], at[1], _axis(setup, settings, result, at), turn, 1, setup.hi]
    return result


def review(setup: "Setup", settings: "Settings") -> Result:
    """solve, and the slower search for what is wrong. The worst check comes first."""
    result = solve(setup, settings)
    if not setup.given and len(result.rows) > 1 and setup.kind != "lost":
        from tribrach.survey.free_station import examine

        age()
        examine(setup, settings, result)
    result.checks = failures_first(result.checks)
    setup.solved, setup.checks = [result.place], result.checks
    return result


def apply(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    """Actions on the open setup: "use" ID 0|1, "method" adjust|helmert, and "accept"."""
    setup, action = job.setup, entry["action"]
    if not setup:
        raise SurveyError("there is no setup")
    if action == "accept":
        outcome.checks = setup.review(job.settings)
        setup.accepted = outcome.ref
        return
    sight = setup.sight(entry["0"])
    if action == "method":
        setup.method = entry["0"]
    elif sight:
        sight["on"] = entry["1"] == "1"
    setup.changed()
