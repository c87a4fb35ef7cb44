"""A setup on no known point: its position, and the search for a faulty sight."""

from tribrach.core import SurveyError, divide
from tribrach.core.blunders import find_fault
from tribrach.core.free_station import Solution, adjust, by_helmert
from tribrach.job.checks import FAIL, WARN, Check, amount, judge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.station_equations import Sights
    from tribrach.job.checks import Settings
    from tribrach.job.setup import Setup
    from tribrach.job.station import Result


_FAR = 25_000_000


def accuracy(settings: "Settings") -> tuple[int, int, int, int]:
    s = settings
    return s["sigma_angle"], s["sigma_distance"], s["sigma_ppm"], s["sigma_centring"]


def sights(result: "Result") -> "Sights":
    """As the core takes them."""
    return [(ray.at[0], ray.at[1], ray.hz, ray.distance) for ray in result.rays if ray.at]


def locate(setup: "Setup", settings: "Settings", result: "Result") -> Solution | None:
    """None, with the cause among the checks, if the sights give no position."""
    try:
        for again in (False, True):
            if setup.method == "helmert":
                found = by_helmert(sights(result))
            else:
                found = adjust(sights(result), *accuracy(settings))
            # The scale depends on the easting, which is known only now; it tells on long sights.
            far = [r for r in result.rays if r.distance and r.at and abs(r.at[0] - found.e) > _FAR]
            if again or not far or settings["projection"] not in ("utm", "gk"):
                break
            result.reduce(settings, found.e)
    except SurveyError as error:
        result.checks.append(Check(FAIL, "No solution", "%s." % error))
        return None
    result.solution = found
    for ray, residuals in zip(result.rays, found.residuals):
        ray.v_hz, ray.v_distance = residuals
    return found


def examine(setup: "Setup", settings: "Settings", result: "Result") -> None:
    found, checks = result.solution, []
    solved = found.equations if found else None
    result.status, index = find_fault(sights(result), *accuracy(settings), solved=solved)
    if index is not None:
        name = result.suspect = result.rays[index].sight.id
        advice = "Moved mark, wrong id or prism? Switch it off or measure again."
        checks.append(Check(FAIL, "Faulty sight " + name, advice))
    elif result.status == "unclear":
        advice = "Too few to tell which is wrong. Sight another point."
        checks.append(Check(FAIL, "Sights disagree", advice))
    if found:
        if found.scale is not None:
            ppm, advice = divide(found.scale, 1000), "Check ids, prism and projection."
            judge(checks, ppm, settings["tol_scale"], "Scale is off", advice, "ppm")
        title, advice = "Station is weak", "Sight another point, wider apart."
        near = False
        if not [ray for ray in result.rays if ray.distance is not None]:
            from tribrach.core.danger_circle import Resection

            figure = Resection((found.e, found.n), [s[:2] for s in sights(result)])
            near = figure.is_near
            if near:
                title = "Near danger circle"
                collins = amount(figure.collins or 0, "length", settings)
                advice = "Collins distance %s. Add a distance or point." % collins
        limit = settings["tol_station"]
        if judge(checks, found.sigma_point, limit, title, advice) and near:
            checks.append(Check(WARN, title, advice, found.sigma_point, limit))
        if not found.redundancy and setup.method != "helmert":
            checks.append(Check(WARN, "No check", "A wrong sight would not show. Add one."))
    result.checks = checks + result.checks
