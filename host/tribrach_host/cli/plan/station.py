"""tribrach plan station."""

from math import inf, sqrt
from pathlib import Path
from typing import Any

import click

from tribrach.core import GON, MM, M, SurveyError
from tribrach.core.danger_circle import Resection
from tribrach.core.units import format_length
from tribrach_host.cli import _options as options
from tribrach_host.cli._points import job_options, job_positions, read_positions
from tribrach_host.cli.plan import _shared as shared
from tribrach_host.cli.plan._shared import mgon, mm
from tribrach_host.formats.code_page import CodePage
from tribrach_host.jobs.store import Store
from tribrach_host.planning.station import (
    TABLE_ANGLES,
    TABLE_COLLINS,
    Position,
    SiteMap,
    StationPlan,
    smetana_table,
)

Report = tuple[dict[str, Any], list[str]]


def _table() -> Report:
    rows = []
    lines = [
        f"Point error in cm, with the Collins point {TABLE_COLLINS // M} m from the middle target",
        "",
        "sight m   n  φ gon" + "".join(f"{angle / 100:5.1f} cc" for angle in TABLE_ANGLES),
    ]
    for sight, n, phi, errors in smetana_table():
        rows.append(
            {"sight": sight / M, "n": n, "phi": phi / GON, "errors": [e / M for e in errors]}
        )
        cells = "".join(f"{error / (10 * MM):8.1f}" for error in errors)
        lines.append(f"{sight // M:7}{n:4}{phi // GON:7}{cells}")
    return {"sigma_angles": [angle / GON for angle in TABLE_ANGLES], "rows": rows}, lines


def _at_place(plan: StationPlan, at: Position, allowed: int | None) -> Report:
    error = plan.point_error(at)
    if error == inf:
        result: dict[str, Any] = {"point_error": None}
        lines = ["The sights do not fix a station here."]
    else:
        result, lines = {"point_error": error / M}, [f"Point error: {mm(round(error))} mm"]
    if allowed:
        needed = plan.direction_needed(at, allowed)
        result["direction_needed"] = needed and needed / GON
        text = needed and f"{mgon(needed)} mgon a direction, {mgon(int(needed * sqrt(2)))} an angle"
        lines.append(f"Accuracy needed: {text or 'no angle accuracy is enough'}")
    return result, lines


def _danger(plan: StationPlan, at: Position, sigma_angle: int, allowed: int | None) -> Report:
    for name, target in plan.targets.items():
        if target == at:
            raise SurveyError(f"the station is on target {name}")
    found = Resection(at, list(plan.targets.values()))
    names = [list(plan.targets)[index] for index in found.targets]
    error = found.point_error(sigma_angle)
    needed = allowed and found.angle_needed(allowed)
    result = {
        "targets": names,
        "collins_distance": found.collins and found.collins / M,
        "collins_ratio": found.ratio,
        "near_danger_circle": found.is_near,
        "point_error": error and error / M,
        "angle_needed": needed and needed / GON,
    }
    lines = [f"From {', '.join(names)} with two independent angles (Smetana):"]
    if found.collins is not None:
        near = ": near the danger circle" if found.is_near else ""
        distance = format_length(found.collins, "m", 1)
        lines.append(
            f"  Collins distance {distance} m, {found.ratio:.3f} of the middle sight{near}"
        )
    if error is not None:
        lines.append(f"  Point error {mm(error)} mm")
    if needed:
        lines.append(f"  Angle needed {mgon(needed)} mgon")
    return {"smetana": result}, lines


def _best(site: SiteMap) -> Report:
    if site.best is None:
        return {"best": None}, ["The sights fix no station on this site."]
    (east, north), error = site.best
    place = f"E {format_length(east, 'm', 1)}, N {format_length(north, 'm', 1)}"
    result = {"e": east / M, "n": north / M, "point_error": error / M}
    return {"best": result}, [f"Best place: {place}, with {mm(error)} mm"]


@click.command("station")
@click.argument("file", type=options.INPUT_FILE, required=False)
@job_options("Take the targets from this job; without --use, its control points.")
@click.option("--use", metavar="IDS", help="The targets among the points, such as A,B,C.")
@click.option("--at", type=options.PAIR, help="The planned place; else the best one is judged.")
@click.option("--site", type=options.PAIR, nargs=2, help="Opposite corners of the map.")
@click.option(
    "--sigma-distance",
    type=options.POSITIVE_LENGTH,
    help="Measure distances too: a free station, not a resection.",
)
@shared.ppm_option
@click.option("--centring", type=options.NONNEGATIVE_LENGTH, default=0, help="Error of a target.")
@shared.accuracy_options
@shared.picture_option
@click.option("--table", is_flag=True, help="Print Smetana's table instead.")
@options.columns_option
@options.unit_option
@options.encoding_option
@options.json_option
def command(
    file: Path | None,
    job: str | None,
    store: Store,
    use: str | None,
    at: Position | None,
    site: tuple[Position, Position] | None,
    sigma_distance: int | None,
    ppm: int,
    centring: int,
    sigma_angle: int | None,
    sigma_direction: int | None,
    tolerance: int | None,
    factor: int,
    picture: Path | None,
    table: bool,
    columns: str | None,
    unit: str,
    page: CodePage,
    as_json: bool,
) -> None:
    """Point error of a resection or free station on the targets in FILE, and where to set up.

    \b
    Examples:
      tribrach plan station control.csv --use A,B,C --at 1040,2010 \\
          --sigma-direction 1mgon --tolerance 5mm --picture site.png
      tribrach plan station --job BRIDGE --sigma-direction 1mgon --sigma-distance 2mm --ppm 2
      tribrach plan station --table
    """
    if table + bool(file) + bool(job) != 1:
        raise click.UsageError("give either FILE or --job or --table")
    if table:
        shared.finish(*_table(), 0, None, as_json)
        return
    angle, direction = shared.angle_and_direction(sigma_angle, sigma_direction)
    allowed = shared.allowed_error(tolerance, factor)
    targets = (
        read_positions(file, columns, unit, use, page)
        if file
        else job_positions(store, job or "", use)
    )
    plan = StationPlan(targets, direction, sigma_distance, ppm, centring)
    site_map = plan.site_map(site, at)
    reports = [_at_place(plan, at, allowed)] if at else []
    if at and sigma_distance is None:
        reports.append(_danger(plan, at, angle, allowed))
    reports.append(_best(site_map))
    if picture:
        from tribrach_host.planning.pictures import draw_site

        draw_site(plan, site_map, at, allowed, picture)
    error = plan.point_error(at) if at else min(map(min, site_map.errors))
    result = {key: value for values, _ in reports for key, value in values.items()}
    lines = [line for _, some in reports for line in some]
    shared.finish(result, lines, error, allowed, as_json)
