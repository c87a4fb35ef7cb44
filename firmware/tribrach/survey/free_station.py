"""A setup on no known point: its position, and the search for a faulty sight."""

from tribrach.core import SurveyError, divide
from tribrach.core.free_station import adjust, by_helmert
from tribrach.survey.checks import FAIL, WARN, amount, judge, notice
from tribrach.survey.points import CONTROL
from tribrach.survey.station import accuracy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Settings
    from tribrach.survey.job import Job
    from tribrach.survey.setup import Setup
    from tribrach.survey.station import Result


def sights(result: "Result") -> "list[Any]":
    return [(sight["e"], sight["n"], hz, distance) for sight, hz, distance, _ in result.rows]


def _fit(setup: "Setup", settings: "Settings", result: "Result") -> "Any":
    if setup.method == "helmert":
        return by_helmert(sights(result))
    return adjust(sights(result), *accuracy(settings))


def locate(setup: "Setup", settings: "Settings", result: "Result") -> "tuple[Any, int | None]":
    """([e, n], orientation), or (None, None) with the cause among the checks."""
    try:
        found = _fit(setup, settings, result)
        # The scale depends on the easting, which is known only now; it tells on long sights.
        if settings["projection"] in ("utm", "gk") and [
            r for r in result.rows if r[2] and abs(r[0]["e"] - found.e) > 25_000_000
        ]:
            result.reduce(settings, found.e)
            found = _fit(setup, settings, result)
    except SurveyError as error:
        result.checks.append(notice(FAIL, "No solution", "%s." % error))
        return None, None
    result.solution = found
    for row, residual in zip(result.rows, found.residuals):
        result.residuals[row[0]["id"]][:2] = list(residual)
    return [found.e, found.n], found.orientation


def examine(setup: "Setup", settings: "Settings", result: "Result") -> None:
    from tribrach.core.blunders import find_fault

    found, checks = result.solution, []
    result.status, index = find_fault(sights(result), *accuracy(settings))
    if index is not None:
        name = result.suspect = result.rows[index][0]["id"]
        advice = "Moved mark, wrong id or prism? Switch it off or measure again."
        checks.append(notice(FAIL, "Faulty sight " + name, advice))
    elif result.status == "unclear":
        advice = "Too few to tell which is wrong. Sight another point."
        checks.append(notice(FAIL, "Sights disagree", advice))
    if found:
        if found.scale is not None:
            ppm, advice = divide(found.scale, 1000), "Check ids, prism and projection."
            judge(checks, ppm, settings["tol_scale"], "Scale is off", advice, "ppm")
        title, advice = "Station is weak", "Sight another point, wider apart."
        near = False
        if not [r for r in result.rows if r[2] is not None]:
            from tribrach.core.danger_circle import Resection

            figure = Resection((found.e, found.n), [s[:2] for s in sights(result)])
            near = figure.is_near
            if near:
                title = "Near danger circle"
                collins = amount(figure.collins or 0, "length", settings)
                advice = "Collins distance %s. Add a distance or point." % collins
        limit = settings["tol_station"]
        if judge(checks, found.sigma_point, limit, title, advice) and near:
            checks.append((WARN, title, advice, found.sigma_point, limit, "length"))
        if not found.redundancy and setup.method != "helmert":
            checks.append(notice(WARN, "No check", "A wrong sight would not show. Add one."))
    result.checks = checks + result.checks


def suggest(job: "Job", result: "Result") -> tuple[str, int] | None:
    """(id, point error with it) of the job's control point that would help most."""
    from tribrach.core.danger_circle import best_addition

    passed = [sight["id"] for sight in job.setup.sights] if job.setup else []
    with_distance = any(row[2] is not None for row in result.rows)
    while True:
        others = ((p, p.e, p.n) for p in job.points.candidates(CONTROL) if p.e is not None)
        best = best_addition(
            (result.solution.e, result.solution.n),
            sights(result),
            (c for c in others if c[0].id not in passed and c[0].ref not in passed),
            accuracy(job.settings),
            with_distance,
        )
        if not best:
            return None
        point = job.points.get(best[0].id)
        if point and point.ref == best[0].ref:
            return point.id, best[1]
        passed.append(best[0].ref)  # an outdated record
