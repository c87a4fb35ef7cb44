"""The engine's points and checks in the host's terms."""

from math import dist
from typing import TYPE_CHECKING

from tribrach.core.reduction import to_grid
from tribrach.job.checks import IN_DOUBT, STANDINGS, WARN, Check, Outcome, amount
from tribrach.job.job import Job
from tribrach.job.point import KINDS
from tribrach.job.sightings import excess
from tribrach_host.model import Observation, Point, Problem, Survey

if TYPE_CHECKING:
    from tribrach.job.checks import Settings
    from tribrach.job.sightings import Place
    from tribrach.job.transformation import Transformation


def describe(check: "Check", settings: "Settings", subject: str | None = None) -> str:
    """One line: what was found, its value beside the limit, and what to do."""
    title, advice, value, limit = check.title, check.advice, check.value, check.limit
    unit = check.unit
    if value is not None and limit is not None:
        title += f": {amount(value, unit, settings)}, limit {amount(limit, unit, settings)}"
    text = f"{title}. {advice[:1].upper()}{advice[1:]}".strip()
    return f"{subject}: {text}" if subject else text


def own_checks(outcome: Outcome) -> "list[Check]":
    """Without the reminder of its setup's doubt: the points in doubt are listed as they end up."""
    return [check for check in outcome.checks if check.title != IN_DOUBT]


def refusal(settings: "Settings") -> "Check":
    grid = settings["projection"].upper()
    advice = f"These cannot be {grid} coordinates, so distances are not reduced."
    return Check(WARN, "Reduction refused", advice + " Set the projection to none.")


def grid_distance(job: Job, place: "Place | None", outcome: Outcome) -> int | None:
    if outcome.distance is None or not place:
        return outcome.distance
    east, _, height = outcome.position or (place.e, place.n, place.axis)
    return to_grid(outcome.distance, excess(job.settings, (place.e + east) // 2, place.n, height))


def point_ids(job: Job) -> list[str]:
    """Of a job whose index is in memory, in the order in which they were made."""
    return [id for id, data in job.index.pending.items() if data and id >= " "]


def has_measured(job: Job) -> bool:
    return bool(job.shots) or job.has_used("levelling")


def points(job: Job, ids: list[str] | None = None) -> list[Point]:
    """Those that have a position or a height."""
    found = (job.points.get(id) for id in (point_ids(job) if ids is None else ids))
    return [
        Point(
            p.id, p.e, p.n, p.h, p.code, KINDS[p.kind].replace("adjusted", "station"),
            standing=STANDINGS[p.standing] if p.standing else "",
        )
        for p in found
        if p and (p.e is not None or p.h is not None)
    ]  # fmt: skip


def name_grids(job: Job, found: list[Point]) -> None:
    """Say which grid each point is in, by the side of the job's pairs that it lies nearer to."""
    pairs = job.points.paired(job.points.site.pairs)
    sides = {
        grid: [(p.e, p.n) for pair in pairs if (p := pair[i]) and p.e is not None]
        for i, grid in enumerate(("national", "site"))
    }
    for point in found if all(sides.values()) else ():
        held = job.points.get(point.id)
        if held and held.on_site:
            point.grid = "site"
        elif held and held.e is not None:
            at = held.e, held.n
            point.grid = min(sides, key=lambda grid: min(dist(at, p) for p in sides[grid]))


def survey(
    name: str,
    job: Job,
    points: list[Point],
    observations: list[Observation],
    problems: list[Problem],
    raw: list[bytes],
) -> Survey:
    s = job.settings
    accuracy = s["sigma_angle"], s["sigma_distance"], s["sigma_ppm"]
    epsg, apart = s["epsg"] or None, other_grid(job)
    return Survey(
        name, points, observations, problems, raw, epsg, *accuracy, apart, own_unit=s["length"]
    )


def applied_calibration(job: Job) -> "Transformation | None":
    """The site calibration, if the job's fixes go through it."""
    return job.points.calibration() if job.points.site.has_fixes else None


def other_grid(job: Job) -> set[str]:
    """The fixes that define a site calibration, and so stay in the national grid."""
    fit = applied_calibration(job)
    paired = (job.points.get(national) for national, _ in (fit.ids if fit else ()))
    return {p.id for p in paired if p and p.fixed and p.fixed.national}
